"""Fetching the ids that each query finds."""

import numpy as np

from database import Database
from truth import Ids


def unpack_ids(packed: memoryview | None) -> Ids:
    """From string_agg(int4send(id), ''), which parses faster than arrays."""
    return np.frombuffer(packed or b"", ">i4").astype(np.int32)


def fetch_answers(db: Database, condition: str, plan: str,
                  table: str = "cols",
                  queries: str = "queries") -> dict[int, Ids]:
    """For each query q, the rows c that meet the condition, by that plan."""
    sql = f"""SELECT q.id, (SELECT string_agg(int4send(c.id), '')
                            FROM {table} c WHERE {condition})
              FROM {queries} q"""
    db.require_plan(sql, plan)
    return {query: unpack_ids(packed) for query, packed in db.rows(sql)}
