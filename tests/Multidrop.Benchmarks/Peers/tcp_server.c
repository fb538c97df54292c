// The far end of the socket benchmarks: tcp_server modbus|melsec. It prints its port, then answers reads on loopback, register N
// with N. It is one thread on epoll, so that it costs every client the same, and answers pipelined requests in one send.
#define _GNU_SOURCE
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

enum { REQUEST = 12, MOST_REQUESTS = 64, LONGEST_REPLY = 520 };

struct client { int socket, length; uint8_t input[REQUEST * MOST_REQUESTS]; };

static int64_t served;

static int modbus_reply(const uint8_t *request, uint8_t *reply)
{
    int address = request[8] << 8 | request[9], count = request[11];
    served++;
    if (request[7] == 6) {  // The write of one register is acknowledged by its echo, and forgotten.
        memcpy(reply, request, REQUEST);
        return REQUEST;
    }
    memcpy(reply, request, 8);
    reply[5] = 3 + 2 * count;
    reply[8] = 2 * count;
    for (int i = 0; i < count; i++) {
        reply[9 + 2 * i] = (address + i) >> 8;
        reply[10 + 2 * i] = address + i;
    }
    return 9 + 2 * count;
}

static int melsec_reply(const uint8_t *request, uint8_t *reply)
{
    int address = request[5] << 8 | request[4], count = request[10];
    served++;
    reply[0] = request[0] | 0x80;
    reply[1] = 0;
    for (int i = 0; i < count; i++) {
        reply[2 + 2 * i] = address + i;
        reply[3 + 2 * i] = (address + i) >> 8;
    }
    return 2 + 2 * count;
}

// A request of zeros asks how many others have been served.
static int count_reply(const uint8_t *request, uint8_t *reply)
{
    memcpy(reply, &served, sizeof served);
    return sizeof served;
}

static void serve(struct client *client, int (*answer)(const uint8_t *, uint8_t *))
{
    static uint8_t output[LONGEST_REPLY * MOST_REQUESTS], zeros[REQUEST];
    int got = read(client->socket, client->input + client->length, sizeof client->input - client->length), used = 0, length = 0;
    if (got <= 0) {
        close(client->socket);
        free(client);
        return;
    }
    for (client->length += got; client->length - used >= REQUEST; used += REQUEST)
        length += (memcmp(client->input + used, zeros, REQUEST) ? answer : count_reply)(client->input + used, output + length);
    memmove(client->input, client->input + used, client->length -= used);
    send(client->socket, output, length, MSG_NOSIGNAL);
}

int main(int argc, char **argv)
{
    struct sockaddr_in address = { .sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM, 0), poller = epoll_create1(0), on = 1;
    if (argc != 2 || bind(listener, (void *)&address, size) || listen(listener, 4096) || getsockname(listener, (void *)&address, &size))
        return 1;
    printf("%d\n", ntohs(address.sin_port));
    fflush(stdout);
    epoll_ctl(poller, EPOLL_CTL_ADD, listener, &(struct epoll_event){ EPOLLIN, { .ptr = NULL } });
    for (struct epoll_event ready[128];;) {
        for (int i = 0, count = epoll_wait(poller, ready, 128, -1); i < count; i++) {
            struct client *client = ready[i].data.ptr;
            if (client) {
                serve(client, strcmp(argv[1], "melsec") ? modbus_reply : melsec_reply);
                continue;
            }
            client = calloc(1, sizeof *client);
            client->socket = accept(listener, NULL, NULL);
            setsockopt(client->socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
            epoll_ctl(poller, EPOLL_CTL_ADD, client->socket, &(struct epoll_event){ EPOLLIN, { .ptr = client } });
        }
    }
}
