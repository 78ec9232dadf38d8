// Floating point is refused where a run can reach it, but these may stand anywhere else.
#include <size_t.h>
#define HUGE_VAL (1.0 / 0.0)
#define HUGE_VALF (1.0f / 0.0f)
#define HUGE_VALL (1.0L / 0.0L)
#define INFINITY HUGE_VALF
#define NAN (0.0f / 0.0f)
#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define FP_ILOGB0 (-2147483647 - 1)
#define FP_ILOGBNAN FP_ILOGB0
#define MATH_ERRNO 1
#define MATH_ERREXCEPT 2
#define math_errhandling (MATH_ERRNO | MATH_ERREXCEPT)
#define fpclassify(...) __builtin_fpclassify(__VA_ARGS__)
#define isfinite(...) __builtin_isfinite(__VA_ARGS__)
#define isinf(...) __builtin_isinf(__VA_ARGS__)
#define isnan(...) __builtin_isnan(__VA_ARGS__)
#define isnormal(...) __builtin_isnormal(__VA_ARGS__)
#define signbit(...) __builtin_signbit(__VA_ARGS__)
#define isgreater(...) __builtin_isgreater(__VA_ARGS__)
#define isgreaterequal(...) __builtin_isgreaterequal(__VA_ARGS__)
#define isless(...) __builtin_isless(__VA_ARGS__)
#define islessequal(...) __builtin_islessequal(__VA_ARGS__)
#define islessgreater(...) __builtin_islessgreater(__VA_ARGS__)
#define isunordered(...) __builtin_isunordered(__VA_ARGS__)

// What POSIX adds to the standard.
#define M_E 2.718281828459045
#define M_LOG2E 1.4426950408889634
#define M_LOG10E 0.4342944819032518
#define M_LN2 0.6931471805599453
#define M_LN10 2.302585092994046
#define M_PI 3.141592653589793
#define M_PI_2 1.5707963267948966
#define M_PI_4 0.7853981633974483
#define M_1_PI 0.3183098861837907
#define M_2_PI 0.6366197723675814
#define M_2_SQRTPI 1.1283791670955126
#define M_SQRT2 1.4142135623730951
#define M_SQRT1_2 0.7071067811865476
