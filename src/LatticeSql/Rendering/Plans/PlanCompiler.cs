using LatticeSql.Output;
using LatticeSql.Rendering.Sources;
using LatticeSql.Schema;

namespace LatticeSql.Rendering.Plans;

/// <summary>Compiles the definitions. Whatever it can tell is wrong fails here, before any file is touched.</summary>
internal sealed class PlanCompiler(Store store, string outputFolder, CancellationToken cancellationToken)
{
    private readonly Binding _binding = new(store, cancellationToken);

    public async Task<Plan> CompileAsync()
    {
        List<ListingPart> listings = [];
        List<ContextPart> contexts = [];
        foreach (var declared in store.Definitions.Tables)
        {
            var table = await Binding.AtAsync(
                declared.Origin, declared.Name, () => _binding.TableAsync(declared.Name).AsTask());
            if (declared.File is not null)
            {
                var file = declared.File with { Selection = declared.Selection };
                listings.Add(await Binding.AtAsync(file.Origin, file.OutputFile, () => CompileAsync(table, file)));
            }
        }

        foreach (var declared in store.Definitions.Contexts)
        {
            var context =
                await Binding.AtAsync(declared.Origin, $"the context '{declared.Table}'", () => CompileAsync(declared));
            contexts.Add(context);
            if (context.Definition.Index is { } index)
            {
                // An index may take the place of its own table's file, as latticesql's examples have it.
                listings.RemoveAll(
                    listing => listing.Table.Name == context.Table.Name && listing.Path == index.OutputFile);
                listings.Add(await Binding.AtAsync(
                    index.Origin, index.OutputFile, () => CompileAsync(Part.IndexKind, context.Table, index)));
            }
        }

        RefuseClashes(listings, contexts);
        var multis = store.Definitions.Multis.Select(
            multi => new MultiPart(multi, [.. new Plan(listings, contexts, []).Reserved]));
        return new Plan([.. listings, .. multis], contexts, _binding.Warnings);
    }

    private static void RefuseClashes(List<ListingPart> listings, List<ContextPart> contexts)
    {
        var claims = new PathClaims();
        foreach (var listing in listings)
        {
            claims.ClaimFile(listing.Path, $"the file of '{listing.Table.Name}'", listing.Origin);
        }

        foreach (var context in contexts.Where(context => context.Definition.Directory is null))
        {
            claims.ClaimFolder(context.Root, $"the directoryRoot of '{context.Table.Name}'", context.Definition.Origin);
        }
    }

    /// <summary>The definition with its paths checked and spelt one way.</summary>
    private static ContextDefinition Portable(ContextDefinition context, TableModel table) => context with
    {
        DirectoryRoot = context.Directory is not null ? ""
            : context.DirectoryRoot is { } root ? PortablePath.DeclaredFolder(root)
            : PortablePath.Segment(table.Name) is { Length: > 0 } name ? name
            : "_",
        Index = context.Index is { } index ? index with { OutputFile = PortablePath.Declared(index.OutputFile) } : null,
        Files = [.. context.Files.Select(file => file with { Name = PortablePath.Declared(file.Name) })],
        Combined = context.Combined is { } combined
            ? new(PortablePath.Declared(combined.OutputFile), [.. combined.Exclude.Select(PortablePath.Declared)])
            : null,
        ProtectedFiles = [.. context.ProtectedFiles.Select(PortablePath.Declared)],
    };

    private static void RefuseClashesInFolder(ContextDefinition context)
    {
        var claims = new PathClaims();
        foreach (var file in context.Files)
        {
            claims.ClaimFile(file.Name, $"the file {file.Name}", file.Origin);
        }

        if (context.Combined is { OutputFile: var combined } && context.Files.All(file => file.Name != combined))
        {
            claims.ClaimFile(combined, "the combined file", context.Origin);
        }
    }

    /// <summary>
    /// A table's file, less the output folder's own name, with which latticesql's examples start its path.
    /// </summary>
    private async Task<ListingPart> CompileAsync(TableModel table, ListingDefinition file)
    {
        var declared = PortablePath.Declared(file.OutputFile);
        var path = PortablePath.WithoutFolderName(declared, outputFolder);
        var listing = await CompileAsync(Part.TableKind, table, file with { OutputFile = path });
        listing.DoubledPath = path == declared ? null : declared;
        return listing;
    }

    private async Task<ListingPart> CompileAsync(string kind, TableModel table, ListingDefinition file)
    {
        var inputs = new Inputs();
        var source = new BoundFeed(new SelfFeed(), inputs.Add(new Route(table, null)));
        var presenter = await new TemplateBinder(_binding, inputs, kind == Part.IndexKind ? table : null)
            .BindAsync(source, file);
        return new ListingPart(kind + table.Name, inputs, table, file, presenter);
    }

    private async Task<ContextPart> CompileAsync(ContextDefinition declared)
    {
        var table = await _binding.TableAsync(declared.Table);
        var context = Portable(declared, table);
        RefuseClashesInFolder(context);
        foreach (var column in (context.Slug?.Names ?? []).Append(context.AttachFileColumn).OfType<string>())
        {
            if (table.Info.Find(column) is null)
            {
                throw new LatticeException(table.NoSuchColumn(column));
            }
        }

        var inputs = new Inputs();
        var feeds =
            new FeedBinder(_binding, inputs, inputs.Add(new Route(table, table.Anchor.Name)), context.SourceDefaults);
        var templates = new TemplateBinder(_binding, inputs, table);
        List<FolderFile> files = [];
        foreach (var file in context.Files)
        {
            files.Add(await Binding.AtAsync(file.Origin, file.Name, async () =>
            {
                var source = await feeds.BindAsync(file.Source, file.Decrypt);
                var look = new ListingDefinition(file.Name, file.Template)
                {
                    MaxRows = file.MaxRows,
                    Decrypt = file.Decrypt,
                    Origin = file.Origin,
                };
                return new FolderFile(file, source.Feed, await templates.BindAsync(source, look));
            }));
        }

        return new ContextPart(inputs, table, context, files);
    }
}
