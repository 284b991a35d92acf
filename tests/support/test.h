/* What every CUnit program shares: a fresh context for each test, a seed, and checks that print
 * what they saw. */
#ifndef LVDS_TESTS_TEST_H
#define LVDS_TESTS_TEST_H

#include <CUnit/CUnit.h>

#include "base/context.h"
#include "base/random.h"

typedef struct test_case {
    const char *name;
    void (*run)(void);
} test_case;

/* Ends a test program: TEST_MAIN(TEST(first), TEST(second)). */
#define TEST(function) ((test_case){#function, function})
#define TEST_MAIN(...)                                                                             \
    int main(void)                                                                                 \
    {                                                                                              \
        const test_case cases[] = {__VA_ARGS__};                                                   \
        return test_run(__FILE__, cases, LVDS_COUNT(cases));                                       \
    }

int test_run(const char *suite, const test_case *cases, size_t count);

/* The running test's context, and what it has been told: one message a line. */
lvds_context *test_context(void);
const char *test_warnings(void);
const char *test_notes(void);
void test_forget_messages(void);

/* The state for lvds_random(), reset for each test. The seed is printed; LVDS_SEED changes it. */
uint64_t *test_random(void);
uint32_t test_below(size_t bound);
void test_fill_random(void *bytes, size_t count);

/* A failed check ends its test. */
#define CHECK(condition)                                                                           \
    (test_passed(condition, #condition, __FILE__, __LINE__) ? (void)0 : test_stop())
#define CHECK_EQUAL(actual, expected)                                                              \
    (test_equal((long long)(actual), (long long)(expected), #actual, __FILE__, __LINE__)           \
         ? (void)0                                                                                 \
         : test_stop())
#define CHECK_NEAR(actual, expected, tolerance)                                                    \
    (test_near(actual, expected, tolerance, #actual, __FILE__, __LINE__) ? (void)0 : test_stop())
#define CHECK_TEXT(actual, expected)                                                               \
    (test_text(actual, expected, true, __FILE__, __LINE__) ? (void)0 : test_stop())
#define CHECK_CONTAINS(actual, part)                                                               \
    (test_text(actual, part, false, __FILE__, __LINE__) ? (void)0 : test_stop())
#define CHECK_STATUS(call, expected)                                                               \
    (test_status(call, expected, #call, __FILE__, __LINE__) ? (void)0 : test_stop())
#define CHECK_OK(call) CHECK_STATUS(call, LVDS_OK)
/* The call fails with this status and a message that holds `part`. */
#define CHECK_FAILS(call, expected, part)                                                          \
    (CHECK_STATUS(call, expected), CHECK_CONTAINS(lvds_context_error(test_context()), part))

_Noreturn void test_stop(void);
void test_record(bool passed, const char *what, const char *file, unsigned line);
bool test_equal(long long actual, long long expected, const char *what, const char *file,
                unsigned line);
bool test_near(double actual, double expected, double tolerance, const char *what, const char *file,
               unsigned line);
bool test_text(const char *actual, const char *expected, bool whole, const char *file,
               unsigned line);
bool test_status(lvds_status actual, lvds_status expected, const char *what, const char *file,
                 unsigned line);

/* Inline, so that static analysis knows that the condition holds afterwards. */
static inline bool test_passed(bool condition, const char *what, const char *file, unsigned line)
{
    test_record(condition, what, file, line);
    return condition;
}

#endif
