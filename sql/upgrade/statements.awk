# Usage: awk -v want=definitions|comments -f statements.awk FILE...
#
# Prints the statements of the install script that an upgrade repeats: its
# routines and internal composite types, or its comments.  Statements end where
# psql would end them.

function finish()
{
	if (want == "comments" && statement ~ /^COMMENT ON /)
		print statement
	if (want == "definitions" && statement ~ /^CREATE (FUNCTION|PROCEDURE) /)
		print "CREATE OR REPLACE" substr(statement, length("CREATE ")) "\n"
	if (want == "definitions" && statement ~ /^CREATE TYPE lshensemble_[a-z0-9_]+[ \n]+AS[ \n]*\(/)
		print statement "\n"
	statement = ""
}

# Moves so many characters from the line to the statement, and returns them.
function take(count,    text)
{
	text = substr(line, 1, count)
	line = substr(line, count + 1)
	if (statement != "" || text !~ /^([ \t\n]|--)/)
		statement = statement text
	return text
}

# "closing" ends the quoted text that is being read.  "depth" counts the ENDs
# that are due in a BEGIN ATOMIC body.
function read_token(    token)
{
	if (closing != "") {
		if (!index(line, closing))
			return take(length(line))
		take(index(line, closing) + length(closing) - 1)
		closing = ""
		return
	}

	match(line, /^(--.*|\/\*|[$][A-Za-z_]*[$]|[A-Za-z_][A-Za-z0-9_]*)/)
	token = take(RSTART ? RLENGTH : 1)
	if (token ~ /^(['"]|[$].*[$])$/)
		closing = token
	else if (token == "/*")
		closing = "*/"
	else if (token == "ATOMIC" || (depth && toupper(token) == "CASE"))
		depth++
	else if (depth && toupper(token) == "END")
		depth--
	else if (token == ";" && !depth)
		finish()
}

statement != "" || !/^\\/ {
	for (line = $0 "\n"; line != "";)
		read_token()
}

END {
	if (statement != "") {
		print "this statement has no end: " substr(statement, 1, 200) >"/dev/stderr"
		exit 1
	}
}
