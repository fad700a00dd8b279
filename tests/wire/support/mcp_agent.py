"""Follows each result's next call with the official Python client, and prints where that led."""

import asyncio
import json
import sys

from mcp import Client


async def main(url: str) -> None:
    async with Client(url) as client:
        tools = await client.list_tools()
        call, result = {"tool": "get_started", "arguments": {}}, {}
        while call:
            result = (await client.call_tool(call["tool"], call["arguments"])).structured_content
            call = result["next_call"]
        live = await client.read_resource("scenario://current")
        orders = json.loads(live.contents[0].text)["procurements"]
        print(json.dumps({"version": client.protocol_version, "tools": len(tools.tools), "orders": len(orders), **result}))


asyncio.run(main(sys.argv[1]))
