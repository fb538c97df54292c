// libmodbus reading 10 registers in a loop, a thread for each connection; prints reads a second.
// On TCP it exits at the first failure or wrong value.
// libmodbus_client tcp PORT CONNECTIONS SECONDS [UNITS] | rtu DEVICE BAUD SECONDS STATIONS
#include <modbus/modbus.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static atomic_long reads;
static int stations = 1, is_tcp;

static void *run(void *client)
{
    uint16_t values[10];
    if (modbus_connect(client))
        exit(1);
    modbus_set_response_timeout(client, is_tcp ? 60 : 0, 200000);
    for (long turn = 0;; turn++) {
        modbus_set_slave(client, 1 + turn % stations);
        if (modbus_read_registers(client, 0, 10, values) == 10 && values[9] == 9)
            reads++;
        else if (is_tcp)
            exit(1);
    }
}

int main(int argc, char **argv)
{
    is_tcp = argc >= 5 && !strcmp(argv[1], "tcp");
    if (!is_tcp && argc != 6)
        return 1;
    stations = argc == 6 ? atoi(argv[5]) : 1;
    for (int i = 0; i < (is_tcp ? atoi(argv[3]) : 1); i++) {
        pthread_t thread;
        pthread_create(&thread, NULL, run, is_tcp ? modbus_new_tcp("127.0.0.1", atoi(argv[2])) : modbus_new_rtu(argv[2], atoi(argv[3]), 'N', 8, 1));
    }
    usleep(500000);
    long before = reads;
    sleep(atoi(argv[4]));
    printf("%f\n", (reads - before) / atof(argv[4]));
    fflush(stdout);
    _exit(0);
}
