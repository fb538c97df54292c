"""Uses the units of ClientTests on the given port, and prints what they answer."""
import sys

from pymodbus.client import ModbusTcpClient
from pymodbus.pdu.file_message import FileRecord

with ModbusTcpClient("127.0.0.1", port=int(sys.argv[1]), timeout=60, retries=0) as client:
    client.write_registers(4, [0x12], device_id=1)
    client.mask_write_register(address=4, and_mask=0xF2, or_mask=0x25, device_id=1)
    both = client.readwrite_registers(read_address=4, read_count=2, write_address=5, values=[99], device_id=1)
    print("registers", both.registers)

    client.write_coils(3, [True, False, True], device_id=1)
    print("coils", client.read_coils(3, count=3, device_id=1).bits[:3])
    print("echo", client.diag_query_data(b"\xa5\x37", device_id=1).message.hex())

    client.write_file_record([FileRecord(file_number=4, record_number=1, record_data=b"\x01\x02\x03\x04")], device_id=1)
    read = client.read_file_record([FileRecord(file_number=4, record_number=1, record_length=4)], device_id=1)
    print("file", read.records[0].record_data.hex())
    print("vendor", client.read_device_information(device_id=1).information[0].decode())

    refused = [
        client.read_holding_registers(900, device_id=1),
        client.write_register(4, 1, device_id=2),
        client.read_holding_registers(4, device_id=3),
    ]
    print("exceptions", *(reply.exception_code for reply in refused))

    types = client.DATATYPE
    oven = client.convert_to_registers(200.5, types.FLOAT32)
    count = client.convert_to_registers(-70000, types.INT32, word_order="little")
    client.write_registers(0, oven + count, device_id=100)
    words = client.read_holding_registers(0, count=4, device_id=100).registers
    print(
        "mapped",
        client.convert_from_registers(words[:2], types.FLOAT32),
        client.convert_from_registers(words[2:], types.INT32, word_order="little"),
        client.read_discrete_inputs(0, device_id=100).bits[0],
    )
