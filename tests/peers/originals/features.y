%require "3.2"
%define api.pure full
%define api.value.type union
%define api.token.prefix {T_}
%define parse.error detailed
%define lr.type ielr
%locations
%param {void *scanner}
%code requires { struct pair { int a, b; }; }
%initial-action { @$.first_line = 1; }
%token <int> NUM 300 _("number") END 0 "end"
%nterm <struct pair> pair
%destructor { drop($$); } <int> pair
%printer { show($$); } <*>
%precedence LOW
%%
list[all]: %empty | list[rest] pair { use($pair.a, @rest); }
pair: NUM[a] <int>{ $$ = $a; }[mid] ',' NUM[b] { $$.a = $mid; $pair.b = $[b]; } %prec LOW
    | '(' { $<int>$ = $<int>0; } ')' { $$.a = $<int>2; } // a comment
%token <int> LATE;
pair: LATE '\x41' { $$.a = $1; }
