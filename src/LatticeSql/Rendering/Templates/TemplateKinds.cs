namespace LatticeSql.Rendering.Templates;

internal enum Layout
{
    List,
    Table,
    Detail,
    Json,
}

internal sealed record LiquidTemplate(string Source) : Template;

internal sealed record CallbackTemplate(Func<IReadOnlyList<Row>, string> Render) : Template;
