using System.Text;

namespace LatticeSql.Tests.Import;

internal static class Imports
{
    public static Task<ImportResult> ImportAsync(
        this Project project, string name, string text, ImportOptions? options = null) =>
        project.ImportAsync(name, Encoding.UTF8.GetBytes(text), options);

    /// <summary>Saves a file, and imports it into the table <c>t</c>.</summary>
    public static async Task<ImportResult> ImportAsync(
        this Project project, string name, byte[] bytes, ImportOptions? options = null)
    {
        await File.WriteAllBytesAsync(project.Folder[name], bytes);
        return await project.Db.ImportAsync(project.Folder[name], "t", options);
    }

    /// <summary>A table's values as SQL would quote them, which shows their types too.</summary>
    public static async Task<string> DumpAsync(this Project project, string table = "t")
    {
        var columns = (await project.Db.Table(table).DescribeAsync())!.Columns;
        var values = string.Join(" || ' ' || ", columns.Select(column => $"quote(\"{column.Name}\")"));
        return string.Join(" / ", await project.Db.QueryAsync<string>($"SELECT {values} FROM {table}"));
    }
}
