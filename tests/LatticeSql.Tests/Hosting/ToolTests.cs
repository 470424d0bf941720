using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using CsCheck;
using Microsoft.Extensions.AI;

namespace LatticeSql.Tests.Hosting;

public class ToolTests
{
    private const string Small = "limits: { answerCharacters: 2000 }\n";

    [Fact]
    public async Task A_bound_agent_writes_its_own_rows_into_the_history()
    {
        await using var project = await Office.OpenAsync();
        var tools = new Toolbox(project, "builder");

        var made = await tools.JsonAsync(
            "write", "{'op':'create','table':'task','fields':{'title':'Ship','priority':1},'reason':'It is due.'}");
        await tools.TextAsync("reward", "{'table':'task','target':3,'score':'0.5'}");

        Assert.Equal("3", made.GetProperty("key").GetString());
        var row = (await project.Db.Table("task").GetAsync(3))!;
        Assert.Equal(("builder", 1, 0.5), (row["agent_id"], row.Get<int>("priority"), row["_reward_total"]));
        var change = (await tools.JsonAsync("history", "{'table':'task','target':'3'}")).GetProperty("changes")[1];
        Assert.Equal("agent:agents/builder", change.GetProperty("source").GetString());
        Assert.Equal("It is due.", change.GetProperty("reason").GetString());
    }

    [Theory]
    [InlineData("builder", "{'op':'update','table':'task','target':'2','fields':{'title':'Mine'}}", "of yours")]
    [InlineData("builder", "{'op':'delete','table':'task','target':'2'}", "of yours")]
    [InlineData("builder", "{'op':'create','table':'task','fields':{'title':'x','agent_id':'tester'}}", "agent_id")]
    [InlineData("builder", "{'op':'update','table':'agent','target':'builder','fields':{'role':'x'}}", "`agent`")]
    [InlineData("builder", "{'op':'delete','table':'_lattice_history','target':'1'}", "_lattice_history")]
    [InlineData("builder", "{'op':'create','table':'task','fields':{'title':'x','priority':'high'}}", "priority")]
    [InlineData("builder", "{'op':'upsert','table':'task'}", "create, update or delete")]
    [InlineData("builder", "{'op':'update','table':'task','fields':{'title':'x'}}", "`target`")]
    [InlineData("builder", "{'op':'create','table':'task','values':{}}", "Call write { op, table, target?")]
    [InlineData(null, "{'op':'create','table':'task','fields':{'title':'x'}}", "--entity")]
    public async Task A_refused_write_says_why_and_changes_nothing(string? entity, string arguments, string why)
    {
        await using var project = await Office.OpenAsync();

        Assert.Contains(why, await new Toolbox(project, entity).ErrorAsync("write", arguments));
        Assert.Equal(["Fix login", "Test login"], (await project.Db.Table("task").QueryAsync()).Select(Title));
        Assert.Equal(2, (await project.Db.History.ListAsync()).Count);
    }

    [Theory]
    [InlineData("{'agent_id':'tester'}", 2)]
    [InlineData("{'id':[1,7]}", 1)]
    [InlineData("{'id':{'gt':1,'lte':'2'}}", 2)]
    [InlineData("{'title':{'contains':'FIX'}}", 1)]
    [InlineData("{'title':{'like':'T%'},'agent_id':{'ne':null}}", 2)]
    public async Task Conditions_choose_rows(string where, int id)
    {
        await using var project = await Office.OpenAsync();

        var answer = await new Toolbox(project)
            .TextAsync("query", $"{{'table':'task','columns':'id','where':{where}}}");

        Assert.Equal($$"""{"rows":[{"id":{{id}}}]}""", answer);
    }

    [Fact]
    public async Task Following_the_notes_gives_every_row_once()
    {
        await using var project = await Office.OpenAsync(Small);
        await project.Db.Table("task").InsertManyAsync(
            Enumerable.Range(0, 98).Select(i => new { title = new string('x', i * 3) }));
        var (tools, ids) = (new Toolbox(project), new List<int>());

        for (var offset = "0"; offset != "";)
        {
            var answer = await tools.TextAsync("query", $"{{'table':'task','offset':{offset}}}");
            Assert.InRange(answer.Length, 1, 2000);
            var rows = JsonElement.Parse(answer).GetProperty("rows").EnumerateArray();
            ids.AddRange(rows.Select(row => row.GetProperty("id").GetInt32()));
            offset = Regex.Match(answer, @"with offset (\d+)").Groups[1].Value;
        }

        Assert.Equal(Enumerable.Range(1, 100), ids);
    }

    [Fact]
    public async Task Following_the_cuts_gives_all_of_a_long_value()
    {
        await using var project = await Office.OpenAsync(Small);
        var title = string.Concat(Enumerable.Range(0, 900).Select(i => $"\"{i}😀\n"));
        await project.Db.Table("task").UpdateAsync(1, new { title });
        var (tools, read) = (new Toolbox(project), new StringBuilder());

        for (string[] parts = ["", ""]; parts.Length > 1; read.Append(parts[0]))
        {
            var answer = await tools.JsonAsync(
                "query", $"{{'table':'task','where':{{'id':1}},'columns':['title'],'from':{read.Length}}}");
            parts = answer.GetProperty("rows")[0].GetProperty("title").GetString()!.Split("…[cut after");
        }

        Assert.Equal(title, read.ToString());
    }

    [Fact]
    public async Task Any_arguments_get_a_bounded_answer_or_an_error()
    {
        await using var project = await Office.OpenAsync(Small);
        var tools = new Toolbox(project, "builder");
        var values = Gen.OneOf(
            "null", "true", "-1", "0", "1", "1e400", "2147483648", "0.5", "''", "'task'", "'builder'", "'title'",
            "'update'", "'\\ud800'", "'\\u0000'", "[]", "[[1]]", "['title',null]", "{}", "{'title':{}}",
            "{'title':{'in':[{}]}}", "{'id':1e400}", "{'title':{'gt':[1]}}", $"'{new string('é', 70_000)}'");
        (string Tool, string Base, string[] Names)[] calls =
        [
            ("schema", "'offset':0", ["table", "offset"]),
            ("query", "'table':'task'", ["table", "where", "columns", "orderBy", "limit", "offset", "from"]),
            ("search", "'query':'login','table':'task'", ["query", "table", "where", "limit"]),
            ("context", "'budget':500", ["slug", "task", "budget"]),
            ("write", "'op':'update','table':'task','target':1,'fields':{'title':'x'}", ["op", "target", "fields"]),
            ("reward", "'table':'task','target':1,'score':1", ["table", "target", "score", "reason"]),
            ("history", "'table':'task'", ["table", "target", "limit", "before"]),
        ];
        List<(string Tool, string Json)> cases = [];
        Seeded.Check(
            from call in Gen.OneOf(calls)
            from changes in Gen.Select(Gen.OneOf(call.Names), values, (name, value) => $"'{name}':{value}").List[1, 2]
            select (call.Tool, $"{{{call.Base},{string.Join(',', changes)}}}"),
            1500,
            cases.Add);

        foreach (var (tool, json) in cases)
        {
            var answer = await tools.CallAsync(tool, json);
            Assert.InRange((answer as string ?? Assert.IsType<ErrorContent>(answer).Message).Length, 1, 2000);
        }
    }

    [Fact]
    public async Task A_target_names_exactly_one_row()
    {
        await using var project = await Project.OpenAsync("mcp: { allow: { one: {}, two: {} } }", """
            CREATE TABLE one (id TEXT PRIMARY KEY); INSERT INTO one VALUES ('a'), (' a ');
            CREATE TABLE two (a TEXT, b TEXT, PRIMARY KEY (a, b)); INSERT INTO two VALUES ('x:y', 'z'), ('x', 'y:z');
            """);
        var tools = new Toolbox(project);

        await tools.TextAsync("write", "{'op':'delete','table':'one','target':' a '}");
        Assert.Contains("JSON list", await tools.ErrorAsync("write", "{'op':'delete','table':'two','target':'x:y:z'}"));
        await tools.TextAsync("write", "{'op':'delete','table':'two','target':['x:y','z']}");

        Assert.Equal("a x", project.Sql("SELECT group_concat(id || ' ' || a) FROM one, two"));
    }

    [Fact]
    public async Task What_a_delete_takes_along_can_be_brought_back()
    {
        await using var project = await Project.OpenAsync("mcp: { allow: { list: {} } }", """
            CREATE TABLE list (id INTEGER PRIMARY KEY);
            CREATE TABLE item (id INTEGER PRIMARY KEY, list_id INT REFERENCES list ON DELETE CASCADE);
            CREATE TABLE pin (id INTEGER PRIMARY KEY, item_id INT REFERENCES item ON DELETE SET NULL);
            INSERT INTO list VALUES (1); INSERT INTO item VALUES (2, 1); INSERT INTO pin VALUES (3, 2);
            """);
        await new Toolbox(project).TextAsync("write", "{'op':'delete','table':'list','target':1}");

        foreach (var change in await project.Db.History.ListAsync())
        {
            await project.Db.History.UndoAsync(change.Id);
        }

        Assert.Equal("1 2", project.Sql("SELECT list_id || ' ' || item_id FROM item, pin"));
    }

    private static string Title(Row task) => task.Text("title");
}
