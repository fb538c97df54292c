// A libmodbus server in the library's usual form, one thread on select. It prints its port, then serves holding register N as N.
#include <modbus/modbus.h>
#include <netinet/in.h>
#include <stdio.h>
#include <sys/select.h>
#include <unistd.h>

int main(void)
{
    modbus_t *server = modbus_new_tcp("127.0.0.1", 0);
    modbus_mapping_t *memory = modbus_mapping_new(0, 0, 10, 0);
    struct sockaddr_in address;
    socklen_t size = sizeof address;
    int listener = modbus_tcp_listen(server, 128), highest = listener;
    if (listener < 0 || getsockname(listener, (void *)&address, &size))
        return 1;
    for (int i = 0; i < 10; i++)
        memory->tab_registers[i] = i;
    printf("%d\n", ntohs(address.sin_port));
    fflush(stdout);

    fd_set open, ready;
    FD_ZERO(&open);
    FD_SET(listener, &open);
    for (uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH]; ready = open, select(highest + 1, &ready, NULL, NULL, NULL) > 0;) {
        for (int socket = 0; socket <= highest; socket++) {
            if (!FD_ISSET(socket, &ready))
                continue;
            if (socket == listener) {
                int client = accept(listener, NULL, NULL);
                FD_SET(client, &open);
                highest = client > highest ? client : highest;
                continue;
            }
            modbus_set_socket(server, socket);
            int length = modbus_receive(server, request);
            if (length > 0) {
                modbus_reply(server, request, length, memory);
            } else if (length < 0) {
                close(socket);
                FD_CLR(socket, &open);
            }
        }
    }
    return 1;
}
