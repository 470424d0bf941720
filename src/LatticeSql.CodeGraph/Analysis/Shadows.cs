namespace LatticeSql.CodeGraph.Analysis;

/// <summary>
/// Gives the variables of a block names of their own, so that one scope can hold those of all its blocks.
/// </summary>
internal sealed class Shadows
{
    private readonly Dictionary<string, string> _names = [];
    private readonly Stack<(string Name, string? Before)> _undo = new();
    private readonly Stack<(int Undo, string Suffix)> _levels = new([(0, "")]);

    /// <summary>Starts a level: a scope's own, or a block's with a suffix for its names.</summary>
    public void Enter(string suffix = "") => _levels.Push((_undo.Count, suffix));

    public void Leave()
    {
        for (var kept = _levels.Pop().Undo; _undo.Count > kept;)
        {
            var (name, before) = _undo.Pop();
            _ = before is null ? _names.Remove(name) : (_names[name] = before) != "";
        }
    }

    public void Declare(string name)
    {
        var (suffix, before) = (_levels.Peek().Suffix, _names.GetValueOrDefault(name));
        if (suffix != "" || before is not null)
        {
            _undo.Push((name, before));
            _names[name] = suffix == "" ? name : $"{name}'{suffix}";
        }
    }

    public string Resolve(string name) => _names.Count == 0 ? name : _names.GetValueOrDefault(name, name);
}
