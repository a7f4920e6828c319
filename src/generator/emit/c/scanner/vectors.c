/* A run of bytes, as in a name or a comment, is measured 16 bytes at a time where the compiler
   offers that. Define YY_NO_VECTORS to turn it off. */
#if defined __GNUC__ && defined __SSE2__ && defined __OPTIMIZE__ && !defined YY_NO_VECTORS
typedef signed char yy_vector __attribute__((__vector_size__(16)));
typedef unsigned char yy_unsigned_vector __attribute__((__vector_size__(16)));
typedef char yy_plain_vector __attribute__((__vector_size__(16)));
/* Moves the bytes from yy_low up to yy_high to the bottom of the signed range, to test them at once. */
#define YY_WITHIN(yy_bytes, yy_low, yy_high) \
    ((yy_vector) ((yy_bytes) + (unsigned char) (128 - (yy_low))) < (signed char) ((yy_high) - (yy_low) - 127))
#define YY_EQUAL(yy_bytes, yy_byte) ((yy_vector) ((yy_bytes) == (unsigned char) (yy_byte)))
#define YY_SKIP_RUN(yy_set, yy_test) \
    for (;;) { \
        yy_unsigned_vector yy_v; \
        unsigned yy_run; \
        if (!YY_LIKELY(YY_G(yy_data_end) - yy_cp >= 16)) { \
            while (yy_set) \
                ++yy_cp; \
            break; \
        } \
        memcpy(&yy_v, yy_cp, 16); \
        yy_run = (unsigned) __builtin_ctz(~(unsigned) __builtin_ia32_pmovmskb128((yy_plain_vector) (yy_test))); \
        yy_cp += yy_run; \
        if (yy_run < 16) \
            break; \
    }
#else
#define YY_SKIP_RUN(yy_set, yy_test) while (yy_set) ++yy_cp;
#endif
