#include "support/test.h"

#include <CUnit/Basic.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

static lvds_context *context;
static lvds_string warnings;
static lvds_string notes;
static uint64_t seed = 1;
static uint64_t random_state;

static void keep_message(void *user, lvds_level level, const char *text)
{
    (void)user;
    lvds_string_add(level == LVDS_WARNING ? &warnings : &notes, "%s\n", text);
}

static void set_up(void)
{
    context = lvds_context_create();
    if (!context)
        abort();
    lvds_context_on_message(context, keep_message, NULL);
    random_state = seed;
}

static void tear_down(void)
{
    lvds_context_free(context);
    test_forget_messages();
}

int test_run(const char *suite_name, const test_case *cases, size_t count)
{
    const char *chosen = getenv("LVDS_SEED");
    if (chosen)
        seed = strtoull(chosen, NULL, 0);
    setvbuf(stdout, NULL, _IOLBF, 0);
    printf("LVDS_SEED=%llu\n", (unsigned long long)seed);
    if (CU_initialize_registry() != CUE_SUCCESS)
        return EXIT_FAILURE;
    CU_pSuite suite =
        CU_add_suite_with_setup_and_teardown(suite_name, NULL, NULL, set_up, tear_down);
    for (size_t i = 0; i < count; i++)
        CU_add_test(suite, cases[i].name, cases[i].run);
    CU_basic_set_mode(CU_BRM_VERBOSE);
    CU_basic_run_tests();
    bool passed = CU_get_number_of_failures() == 0 && CU_get_number_of_asserts() > 0;
    CU_cleanup_registry();
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}

lvds_context *test_context(void)
{
    return context;
}

const char *test_warnings(void)
{
    return lvds_string_text(&warnings);
}

const char *test_notes(void)
{
    return lvds_string_text(&notes);
}

void test_forget_messages(void)
{
    lvds_string_release(&warnings);
    lvds_string_release(&notes);
}

uint64_t *test_random(void)
{
    return &random_state;
}

uint32_t test_below(size_t bound)
{
    return lvds_random_below(&random_state, (uint32_t)bound);
}

void test_fill_random(void *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        ((uint8_t *)bytes)[i] = (uint8_t)lvds_random(&random_state);
}

_Noreturn void test_stop(void)
{
    CU_FAIL_FATAL("the test stopped there");
    abort(); /* reached only outside a test */
}

void test_record(bool passed, const char *what, const char *file, unsigned line)
{
    CU_assertImplementation(passed, line, what, file, "", CU_FALSE);
}

bool test_equal(long long actual, long long expected, const char *what, const char *file,
                unsigned line)
{
    if (actual != expected)
        printf("\n%s is %lld, not %lld\n", what, actual, expected);
    return test_passed(actual == expected, what, file, line);
}

bool test_near(double actual, double expected, double tolerance, const char *what, const char *file,
               unsigned line)
{
    bool near = fabs(actual - expected) <= tolerance;
    if (!near)
        printf("\n%s is %.12g, not %.12g within %g\n", what, actual, expected, tolerance);
    return test_passed(near, what, file, line);
}

bool test_text(const char *actual, const char *expected, bool whole, const char *file,
               unsigned line)
{
    bool found =
        actual && (whole ? strcmp(actual, expected) == 0 : strstr(actual, expected) != NULL);
    if (!found)
        printf("\nwanted \"%s\"\n   got \"%s\"\n", expected, actual ? actual : "(null)");
    return test_passed(found, "the text is as wanted", file, line);
}

bool test_status(lvds_status actual, lvds_status expected, const char *what, const char *file,
                 unsigned line)
{
    if (actual != expected && actual < 0)
        printf("\n%s\n", lvds_context_error(context));
    return test_equal(actual, expected, what, file, line);
}
