namespace LatticeSql.Tests.CodeGraph;

public sealed class UpdateTests
{
    // In each line, F is some file, N and M are some names, and C and D are some classes.
    private static readonly Dictionary<string, string[]> Lines = new()
    {
        ["py"] =
        [
            "from F import N", "from F import C", "from F import *", "import F as N", "from F import N as M", "N = M",
            "N = C(M)",
            "def N(p=None): M()", "def N(p=None): return M", "def N(p=None): p()", "def N(p=None): M(N)",
            "def N(p: C): p.M()",
            "def N(p=None): M.N()", "def N(p=None): return C()", "def N(p=None): M()()", "@M\ndef N(p=None): pass",
            "N(M)",
            "class C(D):\n  def N(self): self.M()",
            "class C:\n  def __init__(self, p): self.N = p\n  def M(self): self.N()",
            "# @lattice:emits e\ndef N(): pass", "# @lattice:handles e\ndef N(): pass", "", "def (", "N = [M]",
            "N[0]()",
        ],
        ["ts"] =
        [
            "import { N, C } from './F';", "export * from './F';", "import * as N from './F';",
            "export { N as M } from './F';",
            "export function N(p) { M(); }", "export const N = (p) => M;", "export function N(p) { p(); }", "N(M);",
            "export function N(p: C) { p.M(); }", "export function N() { M.N(); M()(); }", "export const N = new C(M);",
            "export class C extends D { N() { this.M(); } }", "export interface C { N(): D; }",
            "export class C implements D { N() {} }",
            "export class C { constructor(private N) {} M() { this.N(); } }", "", "function (",
        ],
        ["cs"] =
        [
            "partial class C { public void N() { M(); } }",
            "partial class C { public virtual void N(int n = 0) { new D().M(); } }",
            "partial class C : IF { }", "interface IF { void N(); }",
            "class UseF { void Go(IF a, C b) { a.N(); b.M(); } }",
            "static class MoreF { public static void N(this C c) { } }", "",
        ],
    };

    [Theory]
    [InlineData("py", 120)]
    [InlineData("ts", 80)]
    [InlineData("cs", 30)]
    public async Task After_any_edits_an_update_gives_what_a_build_does(string language, int edits)
    {
        var random = new Random(2026);
        await using var kept = await Codebase.OpenAsync("");
        await using var fresh = await Codebase.OpenAsync("");
        string[] paths = ["a", "b", "c", "d", "d/index", "d/__init__"];
        var files = paths[..4].ToDictionary(path => path, _ => Enumerable.Range(0, 9).Select(_ => Line()).ToList());
        var (hasSpread, hasSpared) = (false, false);
        paths[..4].ToList().ForEach(Save);
        for (var edit = 0; edit < edits; edit++)
        {
            var path = paths[random.Next(paths.Length)];
            if (!files.TryGetValue(path, out var lines))
            {
                files[path] = [.. Enumerable.Range(0, 9).Select(_ => Line())];
            }
            else if (random.Next(8) == 0)
            {
                files.Remove(path);
            }
            else
            {
                lines[random.Next(lines.Count)] = Line();
            }

            Save(path);
            var update = await kept.Index.UpdateAsync();
            await fresh.Index.BuildAsync();
            Assert.Equal(await DumpAsync(fresh), await DumpAsync(kept));
            (hasSpread, hasSpared) =
                (hasSpread || update.Linked > update.Parsed, hasSpared || update.Linked < update.Files);
        }

        Assert.True(hasSpread && (hasSpared || language == "cs"));

        string Line() =>
            string.Concat(Lines[language][random.Next(Lines[language].Length)].Select(letter => letter switch
        {
            'F' => "abcd"[random.Next(4)].ToString(),
            'N' or 'M' => "fgh"[random.Next(3)].ToString(),
            'C' or 'D' => "XY"[random.Next(2)].ToString(),
            _ => letter.ToString(),
        }));

        void Save(string path)
        {
            foreach (var folder in new[] { kept.Folder, fresh.Folder })
            {
                var file = folder.Write($"{path}.{language}", string.Join('\n', files.GetValueOrDefault(path) ?? []));
                Array.ForEach<string>(files.ContainsKey(path) ? [] : [file], File.Delete);
            }
        }
    }

    private static async Task<string> DumpAsync(Codebase code) =>
        await code.ExportAsync() + (await code.Index.LintAsync()).With(isStrict: false, listsUnresolved: true);
}
