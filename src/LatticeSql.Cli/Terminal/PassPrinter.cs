namespace LatticeSql.Cli.Terminal;

/// <summary>Prints what a pass did, in latticesql's lines.</summary>
internal static class PassPrinter
{
    /// <summary>A person gets the gist of a long list; a pipe gets all of it.</summary>
    private const int MostListedOnTerminal = 20;

    public static void Print(RenderResult result, bool isDryRun, bool asJson)
    {
        if (asJson)
        {
            PrintJson(result);
        }
        else
        {
            PrintLines(result, isDryRun);
        }

        PrintWarnings(result);
    }

    /// <summary>A watcher's line for each pass.</summary>
    public static void PrintBriefly(RenderResult result, bool asJson)
    {
        var cleanup = result.Cleanup;
        if (asJson)
        {
            PrintJson(result);
        }
        else
        {
            Intake(result, isDryRun: false).ForEach(Log);
            Log(Headline(result));
            if (cleanup.DirectoriesRemoved.Count + cleanup.FilesRemoved.Count > 0)
            {
                Log($"Cleanup: removed {cleanup.DirectoriesRemoved.Count} dirs, {cleanup.FilesRemoved.Count} files");
            }
        }

        PrintWarnings(result);
        Out.Flush();
    }

    private static void Log(string text) => Out.Line(FormattableString.Invariant($"[{DateTime.Now:HH:mm:ss}] {text}"));

    private static string Headline(RenderResult result) =>
        $"Rendered {result.FilesWritten.Count} files in {(long)result.Duration.TotalMilliseconds}ms";

    private static List<string> Intake(RenderResult result, bool isDryRun)
    {
        List<string> lines = [];
        if (result.Entries is var (applied, rejected, waiting) && applied + rejected + waiting > 0)
        {
            var hint = rejected > 0 ? " (see RECEIPTS.md)" : "";
            lines.Add($"Entries: {applied} applied, {rejected} rejected, {waiting} waiting{hint}");
        }

        if (result.Edits is ( > 0 and var files, var updates))
        {
            lines.Add($"Edits: {(isDryRun ? "would store" : "stored")} {updates} values from {files} files");
        }

        return lines;
    }

    private static void PrintLines(RenderResult result, bool isDryRun)
    {
        var cleanup = result.Cleanup;
        if (isDryRun)
        {
            Out.Line("DRY RUN — no changes made");
        }

        Out.Line(Headline(result));
        List("  ✓ ", result.FilesWritten);
        Intake(result, isDryRun).ForEach(Out.Line);
        if (cleanup.DirectoriesRemoved.Count + cleanup.FilesRemoved.Count + cleanup.DirectoriesSkipped.Count > 0)
        {
            Out.Line(
                $"Cleanup: {(isDryRun ? "would remove" : "removed")} {cleanup.DirectoriesRemoved.Count} directories, " +
                $"{cleanup.FilesRemoved.Count} files");
            List(
                isDryRun ? "  ✓ Would remove " : "  ✓ Removed ",
                [.. cleanup.DirectoriesRemoved, .. cleanup.FilesRemoved]);
            List("  ✗ Left ", cleanup.DirectoriesSkipped, " (protected files remain)");
        }

        if (cleanup.Warnings.Count > 0)
        {
            Out.Line($"Warnings: {cleanup.Warnings.Count}");
        }
    }

    private static void List(string before, IReadOnlyList<string> paths, string after = "")
    {
        var listed = paths.Count <= MostListedOnTerminal || Console.IsOutputRedirected
            ? paths.Count
            : MostListedOnTerminal;
        for (var i = 0; i < listed; i++)
        {
            Out.Line(before + paths[i] + after);
        }

        if (listed < paths.Count)
        {
            Out.Line($"  … and {paths.Count - listed} more");
        }
    }

    private static void PrintWarnings(RenderResult result)
    {
        foreach (var warning in result.Cleanup.Warnings)
        {
            Out.Message($"  ! {warning}");
        }

        foreach (var warning in result.Warnings)
        {
            Out.Warning(warning);
        }

        foreach (var conflict in result.Conflicts)
        {
            Out.Warning($"Conflict in {conflict.File}: {conflict.Reason} A copy is kept as {conflict.Copy}");
        }
    }

    private static void PrintJson(RenderResult result) => Json.Object(json =>
    {
        json.WriteFiles(result.FilesWritten, result.FilesSkipped, result.Duration);
        json.WriteStartObject("entries");
        json.WriteNumber("applied", result.Entries.Applied);
        json.WriteNumber("rejected", result.Entries.Rejected);
        json.WriteNumber("waiting", result.Entries.Waiting);
        json.WriteEndObject();
        json.WriteStartObject("edits");
        json.WriteNumber("filesChanged", result.Edits.FilesChanged);
        json.WriteNumber("updatesApplied", result.Edits.UpdatesApplied);
        json.WriteEndObject();
        json.WriteStartArray("conflicts");
        foreach (var conflict in result.Conflicts)
        {
            json.WriteStartObject();
            json.WriteString("file", conflict.File);
            json.WriteString("copy", conflict.Copy);
            json.WriteString("reason", conflict.Reason);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteStrings("warnings", result.Warnings);
        json.WriteStartObject("cleanup");
        json.WriteStrings("directoriesRemoved", result.Cleanup.DirectoriesRemoved);
        json.WriteStrings("filesRemoved", result.Cleanup.FilesRemoved);
        json.WriteStrings("directoriesSkipped", result.Cleanup.DirectoriesSkipped);
        json.WriteStrings("warnings", result.Cleanup.Warnings);
        json.WriteEndObject();
    });
}
