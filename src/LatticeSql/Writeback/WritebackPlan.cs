using System.Text;
using LatticeSql.Output;
using LatticeSql.Rendering.Plans;
using LatticeSql.Schema;
using LatticeSql.Writeback.Edits;
using LatticeSql.Writeback.Entries;
using LatticeSql.Writeback.Policy;

namespace LatticeSql.Writeback;

/// <summary>The ways back from the files to the database, checked against one schema, for one output folder.</summary>
internal sealed class WritebackPlan
{
    private readonly Dictionary<Inbox, Guide> _guides = [];

    private WritebackPlan()
    {
    }

    public List<Inbox> Inboxes { get; } = [];

    public List<EditableFile> Editable { get; } = [];

    public bool IsEmpty => Inboxes.Count + Editable.Count == 0;

    /// <summary>
    /// Whether the ledger and the history are known to exist in the schema that this was compiled against.
    /// </summary>
    public bool HasOwnTables { get; set; }

    public static bool IsDefinedIn(Definitions definitions) => definitions.Writebacks.Count > 0
        || definitions.Contexts.Any(context => context.Files.Any(file => file.IsReadBack));

    public static async Task<WritebackPlan> CompileAsync(
        Lattice lattice, Store store, Plan plan, OutputFolder folder, CancellationToken cancellationToken)
    {
        var compiled = new WritebackPlan();
        var binding = new Binding(store, cancellationToken);
        await store.Definitions.Mcp.CheckAsync(binding);
        foreach (var context in plan.Contexts)
        {
            for (var i = 0; i < context.Definition.Files.Count; i++)
            {
                if (context.Definition.Files[i] is { IsReadBack: true } file)
                {
                    compiled.Editable.Add(
                        await Binding.AtAsync(
                            file.Origin, file.Name, () => Task.FromResult(new EditableFile(context, i))));
                }
            }
        }

        foreach (var definition in store.Definitions.Writebacks)
        {
            compiled.Inboxes.Add(
                await Binding.AtAsync(definition.Origin, $"the writeback of {definition.Files}", async () =>
            {
                var inbox = definition.ToInbox(lattice, store, new Glob(definition.Files, folder.Root));
                if (definition is SessionWriteback session)
                {
                    compiled._guides[inbox] = new Guide(session, await CheckAsync(binding, plan, inbox.Files, session));
                }

                return inbox;
            }));
        }

        return compiled;
    }

    /// <summary>The definition that a file belongs to, if any.</summary>
    public Inbox? InboxOf(string path) =>
        Path.GetFileName(path.AsSpan()).Equals(Receipts.FileName, StringComparison.OrdinalIgnoreCase)
            ? null
            : Inboxes.Find(inbox => inbox.Files.Matches(path));

    /// <summary>Whether agents write entries in a folder, and so look for receipts there.</summary>
    public bool TakesEntriesIn(string folder) => Inboxes.Exists(inbox => inbox.Files.NameIn(folder) is not null);

    /// <summary>The file that tells an entity's agent how to write, if its folder has a place for entries.</summary>
    public RenderedFile? GuideFor(ContextPart context, string folder)
    {
        foreach (var (inbox, guide) in _guides)
        {
            if (((SessionInbox)inbox).Session.Guide is { } name && inbox.Files.NameIn(folder) is { } fileName)
            {
                var editable = Editable.Where(file => file.Context == context).Select(file => file.Columns.Count == 0
                    ? $"You may edit `{file.Name}`."
                    : $"In `{file.Name}` you may edit: {string.Join(", ", file.Columns.Keys)}.");
                return new RenderedFile(
                    PortablePath.Declared(name), Encoding.UTF8.GetBytes(guide.For(fileName, editable)));
            }
        }

        return null;
    }

    /// <summary>
    /// The names of the entry files and receipts in an entity's folder, which must follow it when it moves.
    /// </summary>
    public IEnumerable<string> AgentFilesIn(OutputFolder root, Unit unit) => Inboxes.Count == 0
        ? []
        : Inboxes.SelectMany(inbox => inbox.Files.Find(root, unit.Place.Folder))
            .Select(path => path[(unit.Place.Folder.Length + 1)..])
            .Where(name => unit.Find(name) is null)
            .SelectMany(name => new[] { name, Receipts.PathBeside(name) })
            .Append(Receipts.FileName);

    /// <returns>The allowed tables.</returns>
    private static async Task<List<TableModel>> CheckAsync(
        Binding binding, Plan plan, Glob files, SessionWriteback session)
    {
        List<TableModel> tables = [];
        foreach (var (name, permission) in session.Allow)
        {
            tables.Add(await binding.TableAsync(name));
            AgentWrites.Check(tables[^1], permission);
        }

        if (session.Log is { } log)
        {
            AgentWrites.Check(
                await binding.TableAsync(log.Table), new Permission { Columns = ["body"], Own = log.Own });
        }

        foreach (var context in plan.Contexts.Where(
            context => files.NameIn(PortablePath.Join(context.Root, "*")) is not null))
        {
            var declared = context.Definition.Files.Select(file => file.Name)
                .Append(context.Definition.Combined?.OutputFile);
            string?[] own = [Receipts.FileName, session.Guide is null ? null : PortablePath.Declared(session.Guide)];
            if (declared.OfType<string>().Intersect(
                own, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } clash)
            {
                throw new LatticeException(
                    $"The context '{context.Table.Name}' has a file {clash}, a name that writeback needs. Rename it.");
            }
        }

        return tables;
    }
}
