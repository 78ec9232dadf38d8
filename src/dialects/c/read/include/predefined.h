#define __GNUC__ 12
#define __linux__ 1
#define __unix__ 1
#define __CHAR_BIT__ 8
#define __SCHAR_MAX__ 127
#define __SHRT_MAX__ 32767
#define __INT_MAX__ 2147483647
#define __LONG_LONG_MAX__ 9223372036854775807LL
#define __SIZEOF_SHORT__ 2
#define __SIZEOF_INT__ 4
#define __SIZEOF_LONG_LONG__ 8
#define __SIZEOF_POINTER__ __SIZEOF_LONG__
#define __SIZEOF_SIZE_T__ __SIZEOF_LONG__
#define __SIZE_TYPE__ unsigned long
#define __PTRDIFF_TYPE__ long
#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __BYTE_ORDER__ __ORDER_LITTLE_ENDIAN__
#ifdef __LP64__
#define _LP64 1
#define __x86_64__ 1
#define __amd64__ 1
#define __SIZEOF_LONG__ 8
#define __LONG_MAX__ 9223372036854775807L
#else
#define __i386__ 1
#define __SIZEOF_LONG__ 4
#define __LONG_MAX__ 2147483647L
#endif
