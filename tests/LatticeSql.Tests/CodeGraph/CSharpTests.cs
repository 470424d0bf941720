namespace LatticeSql.Tests.CodeGraph;

public sealed class CSharpTests
{
    [Fact]
    public Task Overloads_extensions_and_interfaces_resolve_as_in_the_compiler() => Codebase.AssertEdgesAsync(
        """
        == A.cs
        namespace N;
        interface IStore { void Save(); }
        class Disk : IStore { public virtual void Save() { } }
        class Fast : Disk { public override void Save() => base.Save(); }
        class Slow : Disk { }
        static class More
        {
            public static int Twice(this int n) => n;
            public static bool TryParse(string s, out int n) => int.TryParse(s, out n);
        }
        class Job(IStore store)
        {
            Job() : this(new Slow()) { }
            int Size => 2.Twice();
            void Log(int n) { }
            void Log(string s) { }
            void Run(Missing package)
            {
                store.Save();
                new[] { 1 }.ToList().ForEach(n => Log(n + Size));
                Inner(package.Value);
                void Inner(int n) => new List<string>().ForEach(Log);
            }
            void Known(Slow slow) => slow.Save();
            void Unsure(Missing package) => Log(package.Value);
        }
        """,
        "N.",
        """
        Fast.Save()>Disk.Save() Job.constructor()>Job:new Job.constructor()>Slow:new Job.Size>More.Twice(int)
        Job.Run(Missing)>IStore.Save() Job.Run(Missing)>Disk.Save() Job.Run(Missing)>Fast.Save()
        Job.Run(Missing)>Job.Log(int) Job.Run(Missing)>Job.Size Job.Run(Missing)>Job.Run(Missing).Inner(int)
        Job.Run(Missing).Inner(int)>Job.Log(string):indirect Job.Known(Slow)>Disk.Save()
        Job.Unsure(Missing)>Job.Log(int):guess Job.Unsure(Missing)>Job.Log(string):guess
        """);

    [Fact]
    public Task Projects_see_only_what_they_refer_to() => Codebase.AssertEdgesAsync(
        """
        == Lib/Lib.csproj
        <Project />
        == Lib/Tool.cs
        namespace N.Lib; internal static class Tool { public static void Go() { } }
        == Other/Other.csproj
        <Project />
        == Other/Tool.cs
        namespace N.Lib; public static class Tool { public static void Go(int n = 0) { } }
        == App/App.csproj
        <Project><ItemGroup>
        <ProjectReference Include="..\Lib\Lib.csproj" /><Using Include="N.Lib" /></ItemGroup></Project>
        == App/Program.cs
        Tool.Go();
        == App/obj/Generated.cs
        class Generated { void Run() => Tool.Go(); }
        """,
        "N.",
        "App/Program.cs>Lib.Tool.Go()");

    [Fact]
    public async Task A_call_through_a_package_is_a_guess_until_the_package_is_restored()
    {
        await using var code = await Codebase.OpenAsync("""
            == App.csproj
            <Project />
            == A.cs
            class A { void Go(A other) => Xunit.Assert.IsType<A>(other).Rare(); void Rare() { } }
            """);
        Assert.Equal("guess", Assert.Single((await code.Index.CallersAsync("Rare")).Links).Via);

        var assembly = new FileInfo(typeof(Assert).Assembly.Location);
        code.Folder.Write("obj/project.assets.json", $$"""
            {
              "targets": { "net10.0": { ".": { "compile": { "{{assembly.Name}}": {} } } } },
              "packageFolders": { {{System.Text.Json.JsonSerializer.Serialize(assembly.DirectoryName)}}: {} }
            }
            """);
        Assert.Equal("call", Assert.Single((await code.Index.CallersAsync("Rare")).Links).Via);
    }
}
