// The least that a master can do while keeping the silence: write, read 25 bytes, sleep. What it loses is the machine's doing.
// bare_rtu_client rtu DEVICE BAUD SECONDS STATIONS
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    // Station 1, 10 registers from 0.
    static const uint8_t request[] = { 1, 3, 0, 0, 0, 10, 0xC5, 0xCD };
    uint8_t reply[25];
    int port = argc == 6 ? open(argv[2], O_RDWR | O_NOCTTY) : -1, reads = 0;
    if (port < 0)
        return 1;
    struct timespec silence = { 0, atoi(argv[3]) > 19200 ? 1750000 : 35000000000LL / atoi(argv[3]) };
    prctl(PR_SET_TIMERSLACK, 1);
    for (time_t end = time(NULL) + atoi(argv[4]) + 1; time(NULL) < end; reads++) {
        if (write(port, request, sizeof request) != sizeof request || read(port, reply, sizeof reply) != sizeof reply)
            return 1;
        nanosleep(&silence, NULL);
    }
    printf("%d\n", reads);
    return 0;
}
