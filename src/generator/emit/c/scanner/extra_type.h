//@ The type of `yyextra`. The header of another scanner may have defined it already.
//@if has_extra_type
#undef YY_EXTRA_TYPE
#define YY_EXTRA_TYPE @extra_type@
//@else
#ifndef YY_EXTRA_TYPE
#define YY_EXTRA_TYPE void *
#endif
//@end
