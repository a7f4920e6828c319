//@ How the recorder writes a value down, in C and in C++. src/simulate/values.rs reads it.
/* For `gram parse --values`. A value's text is put together in the file that GRAMKIT_VALUES names. A number,
   a pointer or a string is written as its bytes in hexadecimal, and `gram` spells it. */
#include <setjmp.h>
#if defined __GNUC__ && !defined __TINYC__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wcast-qual"
#ifdef __cplusplus
#pragma GCC diagnostic ignored "-Wold-style-cast"
#endif
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wclobbered"
#endif
#define YYUNCHECKED __attribute__((__unused__, __no_sanitize_address__))
#else
#define YYUNCHECKED
#endif
#define YYMOST_ITEMS 8
#define YYMOST_BYTES 1000

/* A bad pointer leads to a signal, whose handler jumps to yyguard. <signal.h> would take names that a
   program may have for its own, such as stack_t, so the two functions are declared here. */
#ifdef _WIN32
#include <signal.h>
#define yysignal signal
#define yyunblock(yynumber) ((void) (yynumber))
#define YYBUS_ERROR SIGILL
#else
#ifdef __APPLE__
#define YYLINKED_AS(yyname) __asm__("_" yyname)
#else
#define YYLINKED_AS(yyname) __asm__(yyname)
#endif
extern void (*yysignal(int, void (*)(int)))(int) YYLINKED_AS("signal");
#ifdef __linux__
extern int yyunblock(int) YYLINKED_AS("sigrelse");
#define YYBUS_ERROR 7
#else
#define yyunblock(yynumber) ((void) (yynumber)) /* longjmp does that. */
#define YYBUS_ERROR 10
#endif
#endif
#define YYBAD_ADDRESS 11

static FILE *yytext_file;
static jmp_buf *yyguard;
static void (*yyown_handlers[2])(int);

static void yyon_fault(int yynumber)
{
    yysignal(yynumber, yyon_fault);
    yyunblock(yynumber);
    longjmp(*yyguard, 1);
}

/* Whether `gram` has asked for the values. */
static int yyshows_values(void)
{
    static int yyhas_asked;
    if (!yyhas_asked && getenv("GRAMKIT_VALUES"))
        yytext_file = fopen(getenv("GRAMKIT_VALUES"), "w+b");
    yyhas_asked = 1;
    return !!yytext_file;
}

static void yystart_value(jmp_buf *yyway_out)
{
    rewind(yytext_file);
    yyguard = yyway_out;
    yyown_handlers[0] = yysignal(YYBAD_ADDRESS, yyon_fault);
    yyown_handlers[1] = yysignal(YYBUS_ERROR, yyon_fault);
}

static void yyfinish_value(const char *yyevent)
{
    static char yybytes[8 * YYMOST_BYTES];
    size_t yylength = (size_t) ftell(yytext_file);
    yysignal(YYBAD_ADDRESS, yyown_handlers[0]);
    yysignal(YYBUS_ERROR, yyown_handlers[1]);
    rewind(yytext_file);
    yylength = fread(yybytes, 1, yylength < sizeof yybytes ? yylength : sizeof yybytes, yytext_file);
    if (yyevent)
        yy_record("@fingerprint@", yyevent, 0, 0, yybytes, (long) yylength);
}

static void yyput(const char *yywords)
{
    fputs(yywords, yytext_file);
}

/* The byte at an address, or -1 if there is none. */
static YYUNCHECKED int yybyte_at(const volatile void *yyaddress, size_t yyoffset)
{
    jmp_buf yyhere, *const yyouter = yyguard;
    volatile int yybyte = -1;
    yyguard = &yyhere;
    if (!setjmp(yyhere))
        yybyte = ((const volatile unsigned char *) yyaddress)[yyoffset];
    yyguard = yyouter;
    return yybyte;
}

static int yyis_readable(const volatile void *yyaddress, size_t yysize)
{
    return yybyte_at(yyaddress, 0) >= 0 && yybyte_at(yyaddress, yysize - 1) >= 0;
}

/* The forms are `i` and `u` for a signed and an unsigned integer, `f` for a real, `c` for a character, `p` for a
   pointer, `t` for a text that is there, `s` for a pointer to one, and `?` for anything else. */
static YYUNCHECKED void yyshow_bytes(int yyform, const volatile void *yyaddress, size_t yysize)
{
    size_t yyat;
    int yybyte;
    double yyreal;
    if (yyform == 's' && yyis_readable(*(const char *const volatile *) yyaddress, 1)) {
        yyshow_bytes('t', *(const char *const volatile *) yyaddress, YYMOST_BYTES);
        return;
    }
    if (yyform == 'f' && yysize > sizeof yyreal) {
        yyreal = (double) *(const volatile long double *) yyaddress;
        yyshow_bytes('f', &yyreal, sizeof yyreal);
        return;
    }
    fprintf(yytext_file, "\1%c", yyform);
    for (yyat = 0; yyat < yysize && yyat < YYMOST_BYTES && yyform != '?'; ++yyat) {
        if ((yybyte = yybyte_at(yyaddress, yyat)) < 0 || (yyform == 't' && !yybyte))
            break;
        fprintf(yytext_file, "%02x", yybyte);
    }
    yyput("\2");
}

/* Shows a pointer, and tells whether what it leads to can be shown after it. */
static YYUNUSED int yyshow_pointer(const volatile void *yypointer, size_t yysize)
{
    int yyis_good = yyis_readable(yypointer, yysize);
    yyshow_bytes(yyis_good ? 'p' : 's', &yypointer, sizeof yypointer);
    if (yyis_good)
        yyput(" ");
    return yyis_good;
}
#define YYSHOW_POINTER(yyx) yyshow_pointer(yyx, sizeof *(yyx))

/* Writes what stands before an item of a list, or what ends the list. Tells whether the item is to be shown. */
static YYUNUSED int yyshow_item(size_t yycount, int yyis_there)
{
    if (!yycount)
        yyput("[");
    if (yyis_there && yycount)
        yyput(", ");
    if (yyis_there && yycount < YYMOST_ITEMS)
        return 1;
    yyput(yyis_there ? "...]" : "]");
    return 0;
}
#define YYSHOW_ARRAY(yyx) \
    do { \
        size_t yycount; \
        for (yycount = 0; yyshow_item(yycount, yycount < sizeof(yyx) / sizeof((yyx)[0])); ++yycount) \
            YYSHOW((yyx)[yycount]); \
    } while (0)
#define YYFOR_EACH_LINK(yyeach, yyfirst, yynext) \
    size_t yyeach##_count = 0; \
    __typeof__(&*(yyfirst)) yyeach = (yyfirst); \
    for (; yyshow_item(yyeach##_count, yyis_readable(yyeach, sizeof *yyeach)); yyeach = yyeach->yynext, ++yyeach##_count)

/* YYSHOW shows a value by its type, and compiles for any. */
#if defined __cplusplus && __cplusplus >= 201103L
#include <type_traits>
#define YYSHOW(yyx) yyshown::yyshow(yyx)

/* Of the functions that fit a type, the one of the highest rank is called. */
struct yyshown {
    template <int YYRank, int = 0> struct yyrank : yyrank<YYRank - 1> {};
    template <int YYUnused> struct yyrank<0, YYUnused> {};
    template <bool YYHolds> using yyif = typename std::enable_if<YYHolds>::type;

    template <class YYType> static void yyshow(const YYType &yyx) { yyas(yyx, yyrank<4>()); }

    template <class YYType> static void yyas(const YYType &, yyrank<0>) { yyshow_bytes('?', "", 0); }
    template <class YYType> static auto yyas(const YYType &yyx, yyrank<1>) -> decltype((void) yyx.first, (void) yyx.second)
    {
        yyput("("), yyshow(yyx.first), yyput(", "), yyshow(yyx.second), yyput(")");
    }
    template <class YYType> static auto yyas(const YYType &yyx, yyrank<2>) -> decltype((void) (yyx.begin() != yyx.end()), (void) *yyx.begin())
    {
        auto yyeach = yyx.begin();
        for (size_t yycount = 0; yyshow_item(yycount, yyeach != yyx.end()); ++yycount, ++yyeach)
            yyshow(*yyeach);
    }
    template <class YYType, class = typename YYType::element_type> static auto yyas(const YYType &yyx, yyrank<3>) -> decltype((void) yyx.get())
    {
        yyshow(yyx.get());
    }
    template <class YYType, class = typename YYType::traits_type> static auto yyas(const YYType &yyx, yyrank<3>) -> decltype((void) (yyx.data() + yyx.size()))
    {
        if (yyx.size() && !yyis_readable(yyx.data(), 1))
            yyshow(yyx.data());
        else
            yyshow_bytes('t', yyx.data(), yyx.size());
    }
    template <class YYType> static yyif<std::is_arithmetic<YYType>::value || std::is_enum<YYType>::value> yyas(const YYType &yyx, yyrank<4>)
    {
        int yyform = std::is_floating_point<YYType>::value ? 'f' : std::is_unsigned<YYType>::value ? 'u' : 'i';
        yyshow_bytes(std::is_same<YYType, char>::value ? 'c' : yyform, &yyx, sizeof yyx);
    }
    template <size_t YYSize> static void yyas(const char (&yyx)[YYSize], yyrank<4>) { yyshow_bytes('t', yyx, YYSize); }
    template <class YYType> static yyif<std::is_pointer<YYType>::value> yyas(const YYType &yyx, yyrank<4>) { yyfollow(yyx, 0); }

    /* A pointer is followed to a text and to a container. */
    static void yyfollow(const char *yyx, int) { yyshow_bytes('s', &yyx, sizeof yyx); }
    template <class YYType, class = typename YYType::const_iterator> static void yyfollow(YYType *yyx, int)
    {
        if (YYSHOW_POINTER(yyx))
            yyshow(*yyx);
    }
    template <class YYType> static void yyfollow(YYType *yyx, long) { yyshow_bytes('p', &yyx, sizeof yyx); }
};
#elif defined __GNUC__ && !defined __TINYC__ && !defined __cplusplus
#define YYHAS_TYPE(yyx, yytype) __builtin_types_compatible_p(__typeof__(yyx), yytype)
#define YYDECAYED(yyx) ((void) 0, (yyx))
#define YYIS_TEXT(yyx) (YYHAS_TYPE(YYDECAYED(yyx), char *) || YYHAS_TYPE(YYDECAYED(yyx), const char *))
#define YYFORM(yyx) \
    (!YYHAS_TYPE(yyx, __typeof__(YYDECAYED(yyx))) ? (YYIS_TEXT(yyx) ? 't' : '?') \
     : YYIS_TEXT(yyx) ? 's' \
     : YYHAS_TYPE(yyx, char) ? 'c' \
     : YYHAS_TYPE(yyx, unsigned char) || YYHAS_TYPE(yyx, unsigned short) || YYHAS_TYPE(yyx, unsigned) \
         || YYHAS_TYPE(yyx, unsigned long) || YYHAS_TYPE(yyx, unsigned long long) ? 'u' \
     : __builtin_classify_type(yyx) <= 4 ? 'i' \
     : __builtin_classify_type(yyx) == 5 ? 'p' \
     : __builtin_classify_type(yyx) == 8 ? 'f' : '?')
#define YYSHOW(yyx) yyshow_bytes(__extension__ YYFORM(yyx), &(yyx), sizeof(yyx))
#else
#define YYSHOW(yyx) yyshow_bytes(sizeof(yyx) == sizeof(int) ? 'i' : '?', &(yyx), sizeof(yyx))
#endif
#if !defined __GNUC__ && !defined YY_PLAIN_VALUES
#define YY_PLAIN_VALUES
#endif

/* A mark among what the program prints, and the same in the log. `gram` cuts the output at them. */
static void yymark(const char *yyevent)
{
    static long yymarks;
#if defined _GLIBCXX_IOSTREAM || defined _LIBCPP_IOSTREAM
    std::cout.flush();
#endif
    fflush(stdout);
    fprintf(stderr, "\36%ld\37", yymarks);
    YYRECORD(yyevent, yymarks++, 0);
}

#ifndef YY_PLAIN_VALUES
/* Finds the next element, from yyat on, that differs from the copy, and copies it. Returns yycount if none does. */
static YYUNUSED size_t yynext_change(unsigned char *yycopy, const volatile void *yyarray, size_t yyat, size_t yycount, size_t yysize)
{
    const unsigned char *yynow = (const unsigned char *) yyarray;
    if (!__builtin_memcmp(yycopy + yyat * yysize, yynow + yyat * yysize, (yycount - yyat) * yysize))
        return yycount;
    while (!__builtin_memcmp(yycopy + yyat * yysize, yynow + yyat * yysize, yysize))
        ++yyat;
    __builtin_memcpy(yycopy + yyat * yysize, yynow + yyat * yysize, yysize);
    return yyat;
}
#define YYIS_WATCHED(yyarray) (sizeof yyarray <= 1L << 21)
#define YYFOR_EACH_CHANGE(yyarray) \
    static unsigned char yycopy[YYIS_WATCHED(yyarray) ? sizeof yyarray : 1]; \
    size_t yyat, yychanges = 0, yyall = YYIS_WATCHED(yyarray) ? sizeof yyarray / sizeof *yyarray : 0; \
    for (yyat = 0; (yyat = yynext_change(yycopy, yyarray, yyat, yyall, sizeof *yyarray)) < yyall; ++yyat) \
        if (yyis_by_action && yychanges++ < YYMOST_ITEMS && fprintf(yytext_file, "\n%s[%lu] = ", #yyarray, (unsigned long) yyat))
#endif

/* Records what an action has changed in the global arrays, a line for each element. Other changes are passed over. */
static YYUNCHECKED void yyrecord_changes(int yyis_by_action)
{
    jmp_buf yyway_out;
    yystart_value(&yyway_out);
    if (!setjmp(yyway_out)) {
#ifndef YY_PLAIN_VALUES
//@insert watched_arrays
#endif
    }
    yyfinish_value(yyis_by_action ? "changes" : YY_NULLPTR);
}

/* Where each rule's entry is, or 0. An entry has the rule's id, its `n`, and the views of $$ and of $1 to $n. */
//@insert view_tables

/* Records a value in one of the views. Defining YY_PLAIN_VALUES leaves out fields, arrays and %printers. */
//@if class
@namespace_open@
YYUNCHECKED void @class@::yyrecord_value_(const char *yyevent, int yyview, const symbol_type &yysym) const
{
    std::ostringstream yyprinted;
    std::ostream &yyo = yyprinted, &yyoutput = yyo;
    jmp_buf yyway_out;
    (void) yysym;
//@else
#ifndef YYFPRINTF
#define YYFPRINTF fprintf
#endif
static YYUNCHECKED void yyrecord_value(const char *yyevent, int yyview, YYSTYPE const *yyvaluep@const_location_parameter@@more_parameters@)
{
    FILE *const yyo = yytext_file, *const yyoutput = yyo;
    jmp_buf yyway_out;
    YY_USE_ALL;
//@end
    (void) yyoutput;
    if (!yyview) {
        YYRECORD("blank", 0, 0);
        return;
    }
    yystart_value(&yyway_out);
    if (setjmp(yyway_out))
        yyput("(bad pointer)");
    else
        switch (yyview) {
//@insert views
        default:
            yyput("...");
        }
    //@when class yyput(yyprinted.str().c_str());
    yyfinish_value(yyevent);
}
//@if class
@namespace_close@
#define YYRECORD_ARGUMENT(yyview, yydepth) yyrecord_value_("value", yyview, yystack_[yydepth])
#define YYRECORD_RESULT(yyview) yyrecord_value_("result", yyview, yylhs)
//@else
//@if locations
#define YYRECORD_ARGUMENT(yyview, yydepth) yyrecord_value("value", yyview, yyvsp - (yydepth), yylsp - (yydepth)@more_arguments@)
#define YYRECORD_RESULT(yyview) yyrecord_value("result", yyview, &yyval, &yyloc@more_arguments@)
//@else
#define YYRECORD_ARGUMENT(yyview, yydepth) yyrecord_value("value", yyview, yyvsp - (yydepth)@more_arguments@)
#define YYRECORD_RESULT(yyview) yyrecord_value("result", yyview, &yyval@more_arguments@)
//@end
//@end

/* These stand around each action. yyacting is its entry while it runs. It may also leave by a jump. */
#define YYRECORD_JUMP (yyacting ? yymark("exit"), (void) (yyacting = 0) : (void) 0)
#define YYRECORD_BEFORE_ACTION \
    YYRECORD_JUMP; \
    if (yyshows_values() && (yyacting = yyviews_at[yyn]) != 0) { \
        int yycount = yyviews[yyacting + 1], yyat; \
        YYRECORD("action", yyviews[yyacting], 0); \
        for (yyat = 1; yyat <= yycount; ++yyat) \
            YYRECORD_ARGUMENT(yyviews[yyacting + 2 + yyat], yycount - yyat); \
        yyrecord_changes(0); \
        yymark("enter"); \
    }
#define YYRECORD_AFTER_ACTION \
    if (yyacting) { \
        yymark("exit"); \
        yyrecord_changes(1); \
        if (yyviews[yyacting + 2]) \
            YYRECORD_RESULT(yyviews[yyacting + 2]); \
        yyacting = 0; \
    }
#if defined __GNUC__ && !defined __TINYC__
#pragma GCC diagnostic pop
#endif
