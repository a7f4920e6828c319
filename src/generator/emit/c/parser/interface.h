//@ What a program may use of a parser in C. It is the header, or else a part of the parser's file.
//@if header
#ifndef @guard@
#define @guard@
//@end
//@include debug.h
#if @YY@DEBUG
extern int @name@debug;
#endif
//@insert requires

/* What yylex returns. */
#ifndef @YY@TOKENTYPE
#define @YY@TOKENTYPE
enum @yy@tokentype {
//@insert tokens
};
typedef enum @yy@tokentype @yy@token_kind_t;
#endif
//@if yacc
//@insert token_macros
//@end

//@if own_value_type
/* The grammar names members of YYSTYPE but has no %union, so your code defines that type. */
//@else
/* The value of a symbol. */
#if !defined @YY@STYPE && !defined @YY@STYPE_IS_DECLARED
//@if union
union @union_name@ {
//@insert members
};
typedef union @union_name@ @YY@STYPE;
//@else
typedef @value_type@ @YY@STYPE;
//@end
#define @YY@STYPE_IS_TRIVIAL 1
#define @YY@STYPE_IS_DECLARED 1
#endif
//@end
//@if locations

/* Its place in the input. */
//@if location_type
typedef @location_type@ @YY@LTYPE;
//@else
#if !defined @YY@LTYPE && !defined @YY@LTYPE_IS_DECLARED
typedef struct @YY@LTYPE {
    int first_line, first_column, last_line, last_column;
} @YY@LTYPE;
#define @YY@LTYPE_IS_TRIVIAL 1
#define @YY@LTYPE_IS_DECLARED 1
#endif
//@end
//@end

//@if !pure
extern @YY@STYPE @name@lval;
//@end
//@if !pure && locations
extern @YY@LTYPE @name@lloc;
//@end
//@if posix
#if !defined @name@error && !defined @YY@ERROR_IS_DECLARED
void @name@error(@error_parameters@const char *);
#endif
#if !defined @name@lex && !defined @YY@LEX_IS_DECLARED
int @name@lex(@lex_parameters@);
#endif
//@end
//@if pull
int @name@parse(@parse_parameters@);
//@end
//@if push

/* A parser that is given one token at a time. */
#ifndef YYPUSH_MORE_DEFINED
#define YYPUSH_MORE_DEFINED
enum { YYPUSH_MORE = 4 };
#endif
typedef struct @name@pstate @name@pstate;
@name@pstate *@name@pstate_new(void);
void @name@pstate_delete(@name@pstate *);
int @name@push_parse(@name@pstate *yyps@pushed_parameters@@more_parameters@);
//@if pull
int @name@pull_parse(@name@pstate *@more_parameters@);
//@end
//@end
//@insert provides
//@if header

#endif
//@end
