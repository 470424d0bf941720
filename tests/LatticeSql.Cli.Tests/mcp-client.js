// The official client on the team sample. Its argument is the tool to start, or the address of a server.
import assert from "node:assert/strict";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { ResourceUpdatedNotificationSchema } from "@modelcontextprotocol/sdk/types.js";

const target = process.argv[2];
const client = new Client({ name: "test", version: "1" });
const errors = [];
client.onerror = (error) => errors.push(error);
await client.connect(
  target.startsWith("http:")
    ? new StreamableHTTPClientTransport(new URL(target))
    : new StdioClientTransport({ command: target, args: ["mcp", "--port=0", "--entity=builder"], env: process.env }),
);

async function call(name, args, isError = false) {
  const result = await client.callTool({ name, arguments: args });
  assert.equal(result.isError, isError, result.content[0].text);
  return result.content[0].text;
}

const { tools } = await client.listTools();
assert.ok(tools.some((tool) => tool.name === "write"));
assert.ok(JSON.stringify(tools).length <= 8000);

assert.equal(JSON.parse(await call("query", { table: "task", where: { id: "t1" } })).rows[0].agent_id, "builder");
assert.equal(JSON.parse(await call("search", { query: "session cookies" })).hits[0].key, "t3");
assert.match(await call("context", { slug: "reviewer" }), /Audit the session cookies/);

const { uri } = (await client.listResources()).resources.find((file) => file.name === "agents/builder/TASKS.md");
const updated = new Promise((resolve) => client.setNotificationHandler(ResourceUpdatedNotificationSchema, resolve));
await client.subscribeResource({ uri });
await call("write", { op: "create", table: "task", fields: { title: "From TypeScript" } });
assert.match((await client.readResource({ uri })).contents[0].text, /From TypeScript/);
assert.equal((await updated).params.uri, uri);

assert.match(await call("write", { op: "update", table: "task", target: "t3", fields: { title: "x" } }, true), /yours/);
assert.match(await call("query", { table: "agent", where: { api_token: { like: "n%" } } }, true), /no column/);
await assert.rejects(client.readResource({ uri: "lattice://files/../team.db" }), /no such file/);

assert.deepEqual(errors, []);
await client.close();
