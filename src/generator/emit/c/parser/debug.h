/* Whether the parser can trace its steps. */
//@if api_prefix
#ifndef @YY@DEBUG
#ifdef YYDEBUG
#define @YY@DEBUG (YYDEBUG + 0 != 0)
#else
#define @YY@DEBUG @traces@
#endif
#endif
//@else
#ifndef YYDEBUG
#define YYDEBUG @traces@
#endif
//@end
