"""A pymodbus station 7 for our drivers to talk to: pymodbus_server.py serial|tcp|rtu-over-tcp [PORT]. Prints its endpoint when ready."""
import asyncio
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.framer.socket_framer import ModbusSocketFramer
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer

station = ModbusSlaveContext(
    co=ModbusSequentialDataBlock(0, [False] * 3000),
    di=ModbusSequentialDataBlock(0, [address % 3 == 0 for address in range(3000)]),
    hr=ModbusSequentialDataBlock(0, [0] * 1000),
    ir=ModbusSequentialDataBlock(0, [0x4409, 0x8000] + list(range(2, 1000))),
    zero_mode=True)
context = ModbusServerContext(slaves={7: station}, single=False)


async def serve(kind):
    if kind == "serial":
        server = ModbusSerialServer(context, ModbusRtuFramer, port=sys.argv[2], baudrate=115200)
        await server.start()
        print("ready", flush=True)
        await asyncio.Event().wait()
    server = ModbusTcpServer(context, ModbusSocketFramer if kind == "tcp" else ModbusRtuFramer, address=("127.0.0.1", 0))
    serving = asyncio.create_task(server.serve_forever())
    await server.serving
    print(f"tcp://127.0.0.1:{server.server.sockets[0].getsockname()[1]}", flush=True)
    await serving


asyncio.run(serve(sys.argv[1]))
