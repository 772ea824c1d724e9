"""A chart that takes results over MLLP, on python-hl7.

It prints its port, then each message as python-hl7 reads it, and answers as the next line of its input says.
"""
import asyncio
import json
import sys

from hl7.mllp import start_hl7_server


def read(message):
    field = message.extract_field
    observations = range(1, len(message.segments("OBX")) + 1)
    return {
        "raw": str(message),
        "type": str(message.segment("MSH")[9]),
        "to": [field("MSH", 1, 5), field("MSH", 1, 6)],
        "controlId": field("MSH", 1, 10),
        "patient": str(message.segment("PID")[3]),
        "family": field("PID", 1, 5, 1, 1),
        "visit": field("PV1", 1, 19) if "\rPV1" in str(message) else None,
        "filler": field("OBR", 1, 3, 1, 1),
        "status": field("OBR", 1, 25),
        "parts": {field("OBX", n, 3, 1, 1): field("OBX", n, 5, 1, 1) for n in observations},
        "partStatuses": sorted({field("OBX", n, 11) for n in observations}),
    }


async def serve(reader, writer):
    try:
        message = await reader.readmessage()
    except asyncio.IncompleteReadError:
        return
    print(json.dumps(read(message)), flush=True)
    answer = (await asyncio.to_thread(sys.stdin.readline)).strip()
    if answer != "close":
        acknowledgement = message.create_ack("AA" if answer == "another" else answer[:2])
        if answer.endswith("-unnamed"):
            acknowledgement.assign_field("", "MSA", 1, 2)
        if answer == "another":
            acknowledgement.assign_field("OTHER", "MSA", 1, 2)
        writer.writemessage(acknowledgement)
        await writer.drain()
    writer.close()


async def main():
    async with await start_hl7_server(serve, "127.0.0.1", 0, encoding="utf-8") as server:
        print(server.sockets[0].getsockname()[1], flush=True)
        await server.serve_forever()


asyncio.run(main())
