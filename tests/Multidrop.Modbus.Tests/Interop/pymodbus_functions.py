"""A station 7 of pymodbus 3.12 on a free TCP port: pymodbus_functions.py socket|rtu|ascii. Prints its endpoint when ready."""
import asyncio
import sys

from pymodbus import FramerType, ModbusDeviceIdentification
from pymodbus.datastore import ModbusDeviceContext, ModbusSequentialDataBlock, ModbusServerContext
from pymodbus.server import ModbusTcpServer


async def serve(framer: str) -> None:
    station = ModbusDeviceContext(hr=ModbusSequentialDataBlock(1, list(range(200))))
    identity = ModbusDeviceIdentification(info_name={
        "VendorName": "Example", "ProductCode": "EX-1", "MajorMinorRevision": "2.5",
        "VendorUrl": "u" * 150, "ProductName": "n" * 150})
    server = ModbusTcpServer(
        ModbusServerContext(devices={7: station}, single=False),
        framer=FramerType(framer), identity=identity, address=("127.0.0.1", 0))
    await server.serve_forever(background=True)
    print(f"tcp://127.0.0.1:{server.transport.sockets[0].getsockname()[1]}", flush=True)
    await asyncio.Event().wait()


asyncio.run(serve(sys.argv[1]))
