"""Headless Chromium, driven through chromedriver's WebDriver protocol."""

import http.client
import json
import os
import re
import shutil
import subprocess
from typing import Any

ELEMENT = "element-6066-11e4-a52e-4f735466cecf"
ENTER, ESCAPE, TAB, DOWN, RIGHT = "\ue007", "\ue00c", "\ue004", "\ue015", "\ue014"

# Without the last four, Chromium calls home by itself.
FLAGS = ["--headless", "--disable-gpu", "--disable-dev-shm-usage", "--no-first-run",
         "--disable-quic", "--disable-background-networking", "--disable-component-update",
         "--disable-sync"]


def program(*names: str) -> str:
    for name in names:
        if path := shutil.which(name):
            return path
    raise SystemExit(f'{names[0]} is not on PATH. Run "make needs-page".')


class Browser:
    """One window of a laptop's size. Elements are named by CSS selectors."""

    def __init__(self) -> None:
        chromium = program("chromium", "chromium-browser", "google-chrome")
        self.session = ""
        self.driver = subprocess.Popen([program("chromedriver"), "--port=0"], text=True,
                                       stdout=subprocess.PIPE)
        try:
            self.port = next(int(found[1]) for line in self.driver.stdout or []
                             if (found := re.search(r"successfully on port (\d+)", line)))
            options = {
                "goog:chromeOptions": {
                    "binary": chromium,
                    "args": FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else [])},
                "goog:loggingPrefs": {"browser": "ALL", "performance": "ALL"}}
            started = self.call("/session", {"capabilities": {"alwaysMatch": options}})
            self.session = f"/session/{started['sessionId']}"
            self.resize()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        try:
            if self.session:
                self.call("", None, "DELETE")
        finally:
            self.driver.terminate()
            self.driver.communicate()

    def call(self, path: str, body: Any, method: str = "POST") -> Any:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request(method, self.session + path,
                               None if body is None else json.dumps(body))
            response = connection.getresponse()
            value = json.load(response)["value"]
        finally:
            connection.close()
        if response.status != 200:
            raise RuntimeError(f"{path}: {value['message']}")
        return value

    def devtools(self, command: str, **parameters: Any) -> Any:
        return self.call("/goog/cdp/execute", {"cmd": command, "params": parameters})

    def resize(self, width: int = 1366, height: int = 768) -> None:
        self.devtools("Emulation.setDeviceMetricsOverride", width=width, height=height,
                      deviceScaleFactor=1, mobile=False)

    def run(self, script: str, *arguments: Any) -> Any:
        return self.call("/execute/sync", {"script": script, "args": arguments})

    def settle(self) -> None:
        """Lets the page handle the events that are queued, such as a new address."""
        self.run("return new Promise(done => requestAnimationFrame(() => setTimeout(done)))")

    def open(self, url: str) -> None:
        self.call("/url", {"url": url})
        self.settle()

    def reload(self) -> None:
        self.call("/refresh", {})
        self.settle()

    def upload(self, selector: str, path: str) -> None:
        found = self.call("/element", {"using": "css selector", "value": selector})
        self.call(f"/element/{found[ELEMENT]}/value", {"text": path})

    def back(self) -> None:
        self.call("/back", {})
        self.settle()

    def texts(self, selector: str) -> list[str]:
        """Of the elements that are shown, or in the case of a tooltip, whose owner is."""
        return list(self.run("""
            return [...document.querySelectorAll(arguments[0])]
                .filter(e => (e.matches('title') ? e.parentNode : e).getClientRects().length > 0)
                .map(e => e.textContent)""", selector))

    def is_in_view(self, selector: str) -> bool:
        """Whether nothing covers the element's middle, and no scrolling hides it."""
        return bool(self.run("""
            const element = document.querySelector(arguments[0]);
            const {x, y, width, height} = element.getBoundingClientRect();
            return element.contains(document.elementFromPoint(x + width / 2, y + height / 2))""",
                             selector))

    def point(self, selector: str, text: str) -> tuple[int, int]:
        """A spot where the element with this text or tooltip is on top."""
        spot = self.run("""
            const [selector, text] = arguments;
            const element = [...document.querySelectorAll(selector)].find(
                e => (e.querySelector('title') ?? e).textContent === text);
            if (!element) return null;
            if (element instanceof HTMLElement) element.scrollIntoView({block: 'nearest'});
            const path = element.querySelector('path');
            const spots = path
                ? [0.5, 0.3, 0.7, 0.1].map(share => path.getPointAtLength(
                      share * path.getTotalLength()).matrixTransform(path.getScreenCTM()))
                : [...element.getClientRects()].map(
                      r => ({x: r.x + r.width / 2, y: r.y + r.height / 2}));
            return spots.map(({x, y}) => [Math.round(x), Math.round(y)])
                .find(([x, y]) => element.contains(document.elementFromPoint(x, y)))""",
                        selector, text)
        if spot is None:
            raise AssertionError(f"no {selector} that reads {text!r} can be clicked")
        return spot[0], spot[1]

    def act(self, kind: str, actions: list[dict[str, Any]]) -> None:
        self.call("/actions", {"actions": [{"type": kind, "id": kind, "actions": actions}]})
        self.settle()

    def drag(self, *spots: tuple[int, int]) -> None:
        moves = [{"type": "pointerMove", "x": x, "y": y, "duration": 0} for x, y in spots]
        self.act("pointer", [moves[0], {"type": "pointerDown", "button": 0}, *moves[1:],
                             {"type": "pointerUp", "button": 0}])

    def click(self, selector: str, text: str) -> None:
        self.drag(self.point(selector, text))

    def type(self, keys: str) -> None:
        self.act("key", [{"type": kind, "value": key}
                         for key in keys for kind in ("keyDown", "keyUp")])

    def console(self) -> list[str]:
        """The messages since the last call."""
        return [entry["message"] for entry in self.call("/se/log", {"type": "browser"})]

    def requests(self) -> list[str]:
        """The addresses asked for since the last call."""
        events = [json.loads(entry["message"])["message"]
                  for entry in self.call("/se/log", {"type": "performance"})]
        return [event["params"]["request"]["url"] for event in events
                if event["method"] == "Network.requestWillBeSent"]
