using System.IO.Compression;

namespace LatticeSql.Cli.Tests;

/// <summary>Updates through the real SDK, from a folder of packages that is the only feed.</summary>
public sealed class UpdateTests : IDisposable
{
    private const string Settings = """
        <DotNetCliTool Version="1">
          <Commands><Command Name="lattice" EntryPoint="lattice.dll" Runner="dotnet" /></Commands>
        </DotNetCliTool>
        """;

    private readonly TempFolder _folder = new();

    public UpdateTests()
    {
        Directory.CreateDirectory(_folder["feed"]);
        _folder.Write("NuGet.config", """
            <configuration>
              <packageSources><clear /><add key="local" value="feed" /></packageSources>
              <config><add key="globalPackagesFolder" value="cache" /></config>
            </configuration>
            """);
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_tool_replaces_itself_but_not_by_one_that_does_not_start()
    {
        PackTool("1.0.0");
        (await Tool.RunAsync("dotnet", _folder, "tool", "install", "LatticeSql.Cli", "--tool-path", "tools")).Succeeded(
            );
        Task<Outcome> UpdateAsync(params string[] flags) =>
            Tool.RunAsync(_folder["tools/lattice"], _folder, ["self-update", .. flags]);

        PackTool("1.1.0", isBroken: true);
        (await UpdateAsync()).FailedWith("1.1.0 does not start");
        PackTool("1.10.0");
        PackTool("2.0.0-beta", isBroken: true);
        Assert.StartsWith("1.10.0 is out, and this is 1.0.0", (await UpdateAsync("--check")).Succeeded().Output);
        var result = (await UpdateAsync("--json")).Json;

        Assert.True(result.GetProperty("updated").GetBoolean() && result.GetProperty("restartRequired").GetBoolean());
        Assert.Equal("1.10.0", result.GetProperty("packages")[0].GetProperty("to").GetString());
        Assert.Equal("This is the latest release.\n", (await UpdateAsync()).Succeeded().Output);
        (await Tool.RunAsync(_folder, "self-update")).FailedWith("was not installed with");
    }

    [Fact]
    public async Task A_project_moves_on_as_a_whole_or_not_at_all()
    {
        var project = _folder.Write("app.csproj", """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework><NuGetAudit>false</NuGetAudit></PropertyGroup>
              <ItemGroup>
                <PackageReference Include="LatticeSql.Fake" Version="1.0.0" />
                <PackageReference Include="Other" Version="1.0.0" />
              </ItemGroup>
            </Project>
            """);
        Array.ForEach(
            [("LatticeSql.Fake", "1.0.0"), ("Other", "1.0.0"), ("Other", "2.0.0")], one => Pack(one.Item1, one.Item2));
        Pack(
            "LatticeSql.Fake", "1.1.0", """<dependencies><dependency id="Missing" version="1.0.0" /></dependencies>""");
        var before = await File.ReadAllTextAsync(project);

        var error = await Assert.ThrowsAsync<LatticeException>(() => Updater.UpdateProjectAsync(_folder.Root));
        Assert.Contains("Missing", error.Message);
        Assert.Equal(before, await File.ReadAllTextAsync(project));

        Pack("Missing", "1.0.0");
        var result = await Updater.UpdateProjectAsync(project);
        Assert.True(result.Updated);
        Assert.Equal([new("LatticeSql.Fake", "1.0.0", "1.1.0")], result.Packages);
        Assert.Matches("(?s)Fake\" Version=\"1.1.0.*Other\" Version=\"1.0.0", await File.ReadAllTextAsync(project));
    }

    /// <summary>Only as much of the tool as these commands load.</summary>
    private void PackTool(string version, bool isBroken = false)
    {
        const string Place = "tools/net10.0/any/";
        Pack("LatticeSql.Cli", version, """<packageTypes><packageType name="DotnetTool" /></packageTypes>""", zip =>
        {
            Write(zip, $"{Place}DotnetToolSettings.xml", Settings);
            string[] files = ["lattice.dll", "lattice.runtimeconfig.json", "System.CommandLine.dll", "LatticeSql*.dll"];
            var patterns = isBroken ? files[..2] : files;
            foreach (var file in patterns.SelectMany(pattern => Directory.GetFiles(Tool.Beside(""), pattern)))
            {
                zip.CreateEntryFromFile(file, Place + Path.GetFileName(file), CompressionLevel.NoCompression);
            }
        });
    }

    private static void Write(ZipArchive zip, string name, string text)
    {
        using var writer = new StreamWriter(zip.CreateEntry(name).Open());
        writer.Write(text);
    }

    private void Pack(string id, string version, string more = "", Action<ZipArchive>? fill = null)
    {
        using var zip = ZipFile.Open(_folder[$"feed/{id}.{version}.nupkg"], ZipArchiveMode.Create);
        Write(zip, $"{id}.nuspec", $"""
            <package><metadata>
              <id>{id}</id><version>{version}</version><authors>Tests</authors><description>A test.</description>{more}
            </metadata></package>
            """);
        fill?.Invoke(zip);
    }
}
