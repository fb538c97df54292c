// RTU stations on pseudo-terminals that take real wire time: rtu_responder BAUD LINES DEAD WARM_UP_SECONDS. It prints each
// line's port. When its input ends it prints what the first line saw after the warm-up: answered requests a second, the same
// from the median time between two requests, the shortest silence before a request in microseconds, the median and the 99th
// percentile of a write's wait in milliseconds, and the percentage of writes before which no other request began. A write
// carries the monotonic time of its call. Stations 5, 10, ... up to DEAD of them never answer.
#define _GNU_SOURCE
#include <fcntl.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

enum { MOST = 100000, SPIN_NS = 150000 };

struct line { int master; int64_t answered, first, last, shortest, writes, overtaken, waits[MOST], periods[MOST]; };

static int64_t character, silence, warm_up;
static int dead, lines;

static int64_t now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

// One line spins through the last moment, so that its own lateness is not charged to the client.
static void wait_until(int64_t moment)
{
    int64_t wake = moment - (lines == 1 ? SPIN_NS : 0);
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &(struct timespec){ wake / 1000000000, wake % 1000000000 }, NULL);
    while (now() < moment)
        ;
}

static int seal(uint8_t *frame, int length)
{
    unsigned crc = 0xFFFF;
    for (int bit = 0; bit < 8 * length; bit++) {
        crc ^= bit % 8 ? 0 : frame[bit / 8];
        crc = crc >> 1 ^ (crc & 1 ? 0xA001 : 0);
    }
    frame[length] = crc;
    frame[length + 1] = crc >> 8;
    return length + 2;
}

// Turns the request into its reply.
static int answer(uint8_t *frame)
{
    int address = frame[2] << 8 | frame[3], count = frame[5];
    if (frame[1] == 16)
        return seal(frame, 6);
    frame[2] = 2 * count;
    for (int i = 0; i < count; i++) {
        frame[3 + 2 * i] = (address + i) >> 8;
        frame[4 + 2 * i] = address + i;
    }
    return seal(frame, 3 + 2 * count);
}

static void *serve(void *argument)
{
    struct line *line = argument;
    int64_t began = 0, quiet_since = 0, previous = 0;
    uint8_t frame[600];
    prctl(PR_SET_TIMERSLACK, 1);
    for (int length; (length = read(line->master, frame, 256)) > 0;) {
        int64_t arrived = now(), called = 0;
        began = began ? began : arrived;
        if (quiet_since && arrived - quiet_since < line->shortest)
            line->shortest = arrived - quiet_since;
        if (length < 8 || (frame[0] % 5 == 0 && frame[0] / 5 <= dead))
            continue;
        if (arrived - began > warm_up) {
            line->periods[line->answered % MOST] = arrived - previous;
            line->first = line->answered++ ? line->first : arrived;
            line->last = arrived;
            for (int i = 0; frame[1] == 16 && i < 8; i++)
                called = called << 8 | frame[7 + i];
            if (called && line->writes < MOST) {
                line->waits[line->writes++] = arrived - called;
                line->overtaken += previous > called;
            }
        }
        previous = arrived;
        int reply = answer(frame);
        wait_until(arrived + (length + reply) * character + silence);
        quiet_since = now();
        if (write(line->master, frame, reply) != reply)
            break;
    }
    return NULL;
}

static int ascending(const void *a, const void *b) { return (*(int64_t *)a > *(int64_t *)b) - (*(int64_t *)a < *(int64_t *)b); }

int main(int argc, char **argv)
{
    if (argc != 5)
        return 1;
    character = 10000000000LL / atoi(argv[1]);
    silence = atoi(argv[1]) > 19200 ? 1750000 : character * 7 / 2;
    lines = atoi(argv[2]), dead = atoi(argv[3]), warm_up = atof(argv[4]) * 1e9;
    struct line *all = calloc(lines, sizeof *all);
    for (struct line *line = all; line < all + lines; line++) {
        struct termios raw;
        pthread_t thread;
        line->shortest = INT64_MAX;
        line->master = posix_openpt(O_RDWR | O_NOCTTY);
        if (unlockpt(line->master) || open(ptsname(line->master), O_RDWR | O_NOCTTY) < 0 || tcgetattr(line->master, &raw))
            return 1;
        cfmakeraw(&raw);
        tcsetattr(line->master, TCSANOW, &raw);
        puts(ptsname(line->master));
        pthread_create(&thread, NULL, serve, line);
    }
    fflush(stdout);
    while (getchar() != EOF)
        ;
    qsort(all->waits, all->writes, sizeof *all->waits, ascending);
    int64_t periods = all->answered < MOST ? all->answered : MOST;
    qsort(all->periods, periods, sizeof *all->periods, ascending);
    printf("%f %f %f %f %f %f\n", (all->answered - 1) * 1e9 / (all->last - all->first),
           1e9 / all->periods[periods / 2], all->shortest / 1e3,
           all->waits[all->writes / 2] / 1e6, all->waits[all->writes * 99 / 100] / 1e6,
           all->writes ? 100 - 100.0 * all->overtaken / all->writes : 0);
    return 0;
}
