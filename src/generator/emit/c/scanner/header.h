/* The interface of the scanner that gramkit made from @source@. */
#ifndef @yy@HEADER_H
#define @yy@HEADER_H 1
#define @yy@IN_HEADER 1
//@insert top

//@include interface.h

#ifdef YY_HEADER_EXPORT_START_CONDITIONS
//@insert conditions
#endif

#ifdef _WIN32
#include <io.h>
#elif !defined YY_NO_UNISTD_H && @unistd@
#include <unistd.h>
#endif
//@if reentrant
//@include extra_type.h
//@end
//@include late_interface.h
//@if !class

#ifndef YY_DECL
int @header_lex@(@lex_parameters@);
#endif
//@end

#undef @yy@IN_HEADER
#endif
