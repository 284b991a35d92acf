#include <pthread.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/record_log.h"
#include "support/scratch.h"
#include "support/test.h"

enum { LOG_BYTES = 100000, LARGEST = 5000, RECORDS = 400, KEY_STEP = 10 };

static size_t size_of(uint64_t number)
{
    return 2000 + number * 997 % (LARGEST - 2000);
}

static void fill(uint8_t bytes[LARGEST], uint64_t number)
{
    for (size_t i = 0; i < LARGEST; i++)
        bytes[i] = (uint8_t)(number * 31 + i);
}

static void append_all(lvds_record_log *log)
{
    for (uint64_t number = 0; number < RECORDS; number++) {
        uint8_t bytes[LARGEST];
        fill(bytes, number);
        const lvds_record_piece pieces[] = {
            {bytes, 7}, {NULL, 0}, {bytes + 7, size_of(number) - 7}};
        lvds_record_log_append(test_context(), log, (int64_t)number * KEY_STEP, pieces, 3);
    }
}

typedef enum outcome { ABSENT, RIGHT, WRONG } outcome;

static outcome read_back(const lvds_record_log *log, int64_t key, uint64_t *number)
{
    uint8_t wanted[LARGEST];
    uint8_t got[LARGEST];
    lvds_record record;
    if (!lvds_record_log_find(log, key, &record) ||
        !lvds_record_log_read(log, &record, 0, size_of(record.number), got))
        return ABSENT;
    *number = record.number;
    fill(wanted, record.number);
    return memcmp(got, wanted, size_of(record.number)) == 0 ? RIGHT : WRONG;
}

/* Returns how many bytes are held, which must be those at one end. */
static size_t check_held(const lvds_record_log *log, bool latest)
{
    size_t bytes = 0;
    for (uint64_t i = 0; i < RECORDS; i++) {
        uint64_t wanted = latest ? RECORDS - 1 - i : i;
        uint64_t number = 0;
        outcome read = read_back(log, (int64_t)wanted * KEY_STEP + KEY_STEP - 1, &number);
        CHECK(read != WRONG);
        if (read == ABSENT || number != wanted)
            break;
        bytes += size_of(wanted);
    }
    return bytes;
}

static void a_full_log_keeps_its_start_or_its_end(void)
{
    for (int latest = 0; latest < 2; latest++) {
        lvds_record_log log = {0};
        lvds_record record;
        CHECK_OK(lvds_record_log_open(test_context(), NULL, LOG_BYTES, latest, &log));
        append_all(&log);
        CHECK_NEAR((double)check_held(&log, latest), LOG_BYTES - LARGEST, LARGEST);
        CHECK(!lvds_record_log_find(&log, -1, &record));
        struct stat data;
        struct stat index;
        CHECK(fstat(log.data.descriptor, &data) == 0 && fstat(log.index.descriptor, &index) == 0);
        CHECK(data.st_size + index.st_size <= LOG_BYTES && data.st_nlink == 0);
        lvds_record_log_close(&log);
    }
}

static void *append_in_thread(void *log)
{
    append_all(log);
    return NULL;
}

static void a_reader_never_sees_a_record_half_overwritten(void)
{
    lvds_record_log log = {0};
    pthread_t writer;
    CHECK_OK(lvds_record_log_open(test_context(), NULL, LOG_BYTES / 8, true, &log));
    CHECK(pthread_create(&writer, NULL, append_in_thread, &log) == 0);
    size_t wrong = 0;
    for (uint64_t newest = 0, oldest = 0; newest < RECORDS - 1;) {
        wrong += read_back(&log, INT64_MAX, &newest) == WRONG;
        wrong += read_back(&log, ((int64_t)newest - 2) * KEY_STEP, &oldest) == WRONG;
    }
    pthread_join(writer, NULL);
    CHECK_EQUAL(wrong, 0);
    lvds_record_log_close(&log);
}

static void a_disk_that_fails_ends_the_log_with_one_warning(void)
{
    lvds_record_log log = {0};
    CHECK_FAILS(lvds_record_log_open(test_context(), scratch_path("absent"), 1, true, &log),
                LVDS_ERROR_OUTPUT, "absent: cannot make a temporary file");
    CHECK_OK(lvds_record_log_open(test_context(), NULL, LOG_BYTES, true, &log));
    close(log.data.descriptor);
    log.data.descriptor = -1;
    append_all(&log);
    CHECK_CONTAINS(test_warnings(), "later samples are not kept");
    CHECK_TEXT(strchr(test_warnings(), '\n'), "\n");
    CHECK_EQUAL(check_held(&log, false), 0);
    lvds_record_log_close(&log);
}

TEST_MAIN(TEST(a_full_log_keeps_its_start_or_its_end),
          TEST(a_reader_never_sees_a_record_half_overwritten),
          TEST(a_disk_that_fails_ends_the_log_with_one_warning))
