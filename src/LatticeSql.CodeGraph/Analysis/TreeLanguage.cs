using LatticeSql.CodeGraph.Indexing;
using LatticeSql.CodeGraph.Parsing;
using LatticeSql.CodeGraph.Project;

namespace LatticeSql.CodeGraph.Analysis;

/// <summary>
/// A language that tree-sitter parses, and whose calls the evaluator resolves by the rules given here.
/// </summary>
internal abstract class TreeLanguage(Surroundings surroundings, Parsers parsers) : ILanguage
{
    private readonly OutlineCache _outlines = new(surroundings);

    /// <summary>The name of the method that a new object gets its arguments through.</summary>
    public abstract string Constructor { get; }

    /// <summary>Whether a method that is called on no object takes its receiver from the arguments.</summary>
    public abstract bool PassesReceiver { get; }

    /// <summary>Whether the keys of a literal map can be read as members.</summary>
    public abstract bool ItemsAreMembers { get; }

    protected Surroundings Surroundings => surroundings;

    public void Extract(SourceFile source, FileFacts facts)
    {
        using var tree = parsers.Parse(GrammarOf(source.Path), ForParser(source.Text));
        if (tree is null)
        {
            facts.WarnOfNoCode(source.Path);
            return;
        }

        if (tree.FirstError is { } error)
        {
            facts.WarnOfSyntax(source.Path, source.LineAt(error));
        }

        var outline = Walk(tree.Root, source, facts);
        using var writer = new OutlineWriter(outline);
        outline.Offer(facts.Offers);
        facts.Comments.AddRange(tree.Comments);
        facts.Outline = writer.ToBytes();
        _outlines.Add(source.Path, outline, facts.Outline);
    }

    public void Link(string path, FileLinks links) => new Linker(this, links).Link(path);

    public Outline? OutlineOf(string path, Evaluator evaluator) =>
        evaluator.Outlines.TryGetValue(path, out var held) ? held : evaluator.Outlines[path] = _outlines.Get(path);

    /// <summary>The module in a file, or null if the project has no such file.</summary>
    public Scope? ModuleAt(string path, Evaluator evaluator)
    {
        evaluator.Needs.Add(Keys.Presence(path));
        if (!surroundings.Survey.Sources.ContainsKey(path))
        {
            return null;
        }

        evaluator.Needs.Add(Keys.Of(path));
        return OutlineOf(path, evaluator)?.Module;
    }

    /// <summary>What a file means by the name of a module.</summary>
    public abstract Value[] Import(string module, string from, Evaluator evaluator);

    public abstract Value[] MemberOf(ModuleValue module, string name, Evaluator evaluator);

    /// <summary>What a name means that a module does not bind.</summary>
    public abstract Value[] Global(Scope module, string name, Evaluator evaluator);

    /// <summary>What a function from outside gives, or null if it is not one that hands values on.</summary>
    public abstract Value[]? Result(string function, Term call, Frame frame, Evaluator evaluator);

    /// <summary>
    /// Whether a function from outside calls the functions that it is given before it is done with them.
    /// </summary>
    public virtual bool CallsArguments(string function) => false;

    /// <summary>Notes the entry points that a call registers, and says whether it is such a call.</summary>
    public abstract bool Register(Term call, Frame frame, Evaluator evaluator, FileLinks links);

    /// <summary>Notes the entry points that a module is by its place.</summary>
    public virtual void Register(Scope module, Evaluator evaluator, FileLinks links)
    {
    }

    /// <summary>The text to parse, which must have the same length.</summary>
    protected virtual string ForParser(string text) => text;

    protected abstract string GrammarOf(string path);

    protected abstract Outline Walk(Node root, SourceFile source, FileFacts facts);
}
