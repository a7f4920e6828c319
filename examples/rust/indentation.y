%language "Rust"
%token <&'input str> NAME "a name"
%token NEWLINE "the end of the line" INDENT "a deeper line" DEDENT "the end of the block"
%type <String> block line
%%
block: line+  { $1.join(" ") } ;

line: NAME NEWLINE                          { $NAME.to_owned() }
    | NAME ':' NEWLINE INDENT block DEDENT  { format!("({} {})", $NAME, $block) }
    ;
