using Microsoft.Extensions.AI;

namespace LatticeSql.Tests.Hosting;

public class SecrecyTests
{
    [Theory]
    [InlineData(null)]
    [InlineData("builder")]
    [InlineData("p1")]
    public async Task No_tool_and_no_file_gives_a_secret(string? entity)
    {
        await using var project = await Office.OpenAsync();
        await project.RenderAsync();
        var tools = new Toolbox(project, entity);
        var files = project.Db.View(new() { Entity = entity }).Files(project.Output);
        List<object?> answers = [await tools.CallAsync("history", "{}"), await tools.CallAsync("schema", "{}")];

        foreach (var table in new[] { "agent", "PERSON", "payroll", "_lattice_history", "sqlite_master" })
        {
            answers.Add(await tools.CallAsync("query", $"{{'table':'{table}'}}"));
            answers.Add(await tools.CallAsync("history", $"{{'table':'{table}'}}"));
            answers.Add(await tools.CallAsync("search", $"{{'table':'{table}','query':'diary token pin pay'}}"));
        }

        answers.Add(await tools.CallAsync("search", "{'query':'diary token pin pay builds'}"));
        answers.Add(await tools.CallAsync("context", "{'slug':'builder'}"));
        answers.Add(await tools.CallAsync("context", "{'slug':'p2'}"));
        foreach (var path in project.Tree().Keys.Append("../app.db").Append(".lattice/state.db"))
        {
            answers.Add(await files.ReadAsync(path));
        }

        var all = string.Join('\n', answers.Select(answer => (answer as ErrorContent)?.Message ?? answer));
        Assert.Contains("SECRET pin", project["agents/builder/PIN.md"]);
        Assert.Contains("role: builds", all);
        Assert.DoesNotContain("SECRET", all);
        Assert.Equal(entity == "p1", all.Contains("my own diary"));
    }

    [Theory]
    [InlineData("query", "{'table':'agent','where':{'token':{'like':'S%'}}}", "no column `token`")]
    [InlineData("query", "{'table':'agent','where':{'TOKEN':null}}", "no column `TOKEN`")]
    [InlineData("query", "{'table':'agent','orderBy':'-token'}", "no column `token`")]
    [InlineData("query", "{'table':'agent','columns':['token']}", "no column `token`")]
    [InlineData("query", "{'table':'agent','where':{'pin':{'gt':'a'}}}", "is encrypted")]
    [InlineData("query", "{'table':'agent','orderBy':'pin'}", "is encrypted")]
    [InlineData("search", "{'query':'builds','table':'agent','where':{'token':'x'}}", "no column `token`")]
    [InlineData("query", "{'table':'person'}", "no table `person`")]
    [InlineData("query", "{'table':'payroll'}", "no table `payroll`")]
    public async Task A_secret_cannot_be_probed(string tool, string arguments, string answer)
    {
        await using var project = await Office.OpenAsync();

        Assert.Contains(answer, await new Toolbox(project).ErrorAsync(tool, arguments));
    }

    [Fact]
    public async Task A_secret_word_finds_nothing()
    {
        await using var project = await Office.OpenAsync();

        var found = await new Toolbox(project, "p1").JsonAsync("search", "{'query':'SECRET'}");

        Assert.Empty(found.GetProperty("hits").EnumerateArray());
    }

    [Fact]
    public async Task A_link_in_place_of_a_rendered_file_is_not_followed()
    {
        await using var project = await Office.OpenAsync();
        await project.RenderAsync();
        var path = Path.Join(project.Output, "agents/builder/TASKS.md");
        File.Delete(path);
        File.CreateSymbolicLink(path, project.ConfigPath);

        Assert.Null(await project.Db.View().Files(project.Output).ReadAsync("agents/builder/TASKS.md"));
    }

    [Fact]
    public async Task A_list_that_shows_a_protected_parent_is_withheld_and_a_hidden_column_cannot_be_written()
    {
        const string Config = """
            entities:
              task:
                hidden: [code]
                relations: { person: { table: person, foreignKey: person_id } }
                outputFile: TASKS.md
                render: { formatRow: "{{person.diary}}" }
            entityContexts: { person: { protected: true, files: { P.md: { source: self } } } }
            mcp: { allow: { task: {} } }
            """;
        await using var project = await Project.OpenAsync(Config, """
            CREATE TABLE person (id PRIMARY KEY, diary); CREATE TABLE task (id PRIMARY KEY, person_id, code UNIQUE);
            INSERT INTO person VALUES (1, 'SECRET'); INSERT INTO task VALUES (1, 1, 'x');
            """);
        await project.RenderAsync();

        Assert.Equal("- SECRET", project["TASKS.md"]);
        Assert.Null(await project.Db.View().Files(project.Output).ReadAsync("TASKS.md"));
        Assert.Contains(
            "may not set `code`",
            await new Toolbox(project).ErrorAsync("write", "{'op':'create','table':'task','fields':{'code':'x'}}"));
    }
}
