"""pymodbus reading 10 registers in a loop, with the arguments and the output of libmodbus_client."""
import itertools
import logging
import os
import sys
import threading
import time

from pymodbus.client import ModbusSerialClient, ModbusTcpClient

logging.disable(logging.WARNING)
kind, target, number, seconds = sys.argv[1], sys.argv[2], int(sys.argv[3]), float(sys.argv[4])
stations = int(sys.argv[5]) if kind == "rtu" else 1
clients = ([ModbusTcpClient("127.0.0.1", int(target)) for _ in range(number)] if kind == "tcp"
           else [ModbusSerialClient(target, baudrate=number)])
reads = [0] * len(clients)


def run(index, client):
    client.params.timeout = 60 if kind == "tcp" else 0.2  # The constructor would round it down to whole seconds.
    client.connect()
    for station in itertools.cycle(range(1, stations + 1)):
        reply = client.read_holding_registers(0, 10, slave=station)
        if not reply.isError() and reply.registers[9] == 9:
            reads[index] += 1
        elif kind == "tcp":
            os._exit(1)


for entry in enumerate(clients):
    threading.Thread(target=run, args=entry, daemon=True).start()
time.sleep(0.5)
before, start = sum(reads), time.monotonic()
time.sleep(seconds)
print((sum(reads) - before) / (time.monotonic() - start), flush=True)
os._exit(0)
