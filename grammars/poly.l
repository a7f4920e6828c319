%grmtools{allow_wholeline_comments}
// The tokens of the polynomial language.
%%
TASKS     "TASKS"
POLY      "POLY"
EXECUTE   "EXECUTE"
INPUT     "INPUT"
OUTPUT    "OUTPUT"
INPUTS    "INPUTS"

[A-Za-z][A-Za-z0-9]*   "ID"
// A number has no leading zero, so `007` is three numbers.
0|[1-9][0-9]*          "NUM"

;         "SEMICOLON"
,         "COMMA"
\+        "PLUS"
-         "MINUS"
\^        "POWER"
=         "EQUAL"
\(        "LPAREN"
\)        "RPAREN"

[\t-\r ]+  ;
