using System.Text;

namespace LatticeSql.Tests.Import;

public sealed class BrokenTextTests
{
    [Theory]
    [InlineData("""{"\ud800": [{"id": 1}]}""", "surrogate")]
    [InlineData("""{"items": [{"tags": ["\ud800"]}]}""", "surrogate")]
    [InlineData("""[{"inner": {"\ud800": 1}}]""", "surrogate")]
    [InlineData("{\0(", "--encoding")]
    public async Task Json_that_is_no_text_is_refused_with_its_record(string json, string cause)
    {
        await using var project = await Project.OpenAsync("");
        await File.WriteAllBytesAsync(project.Folder["a.json"], Encoding.UTF8.GetBytes(json));

        var error =
            await Assert.ThrowsAsync<LatticeException>(() => project.Db.ImportAsync(project.Folder["a.json"], "t"));

        Assert.Contains("record 1", error.Message);
        Assert.Contains(cause, error.Message);
    }
}
