namespace LatticeSql.Cli.Tests.Support;

internal static class Shell
{
    /// <summary>Runs a script as a new user, whose home is in the folder and who has the tool on the path.</summary>
    public static Task<Outcome> RunAsync(TempFolder folder, string script) => Tool.RunAsync(
        "env",
        folder,
        $"HOME={folder["home"]}",
        "XDG_DATA_HOME=",
        "XDG_CONFIG_HOME=",
        $"PATH={Path.GetDirectoryName(Tool.Path)}:{Environment.GetEnvironmentVariable("PATH")}",
        "bash",
        "-euo",
        "pipefail",
        "-c",
        script);
}
