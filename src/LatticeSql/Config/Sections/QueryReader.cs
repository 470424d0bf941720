using LatticeSql.Storage;

namespace LatticeSql.Config.Sections;

/// <summary>The filters, order and limit of a source or of <c>sourceDefaults</c>.</summary>
internal static class QueryReader
{
    public static readonly string[] OperatorNames =
        ["eq", "ne", "gt", "gte", "lt", "lte", "like", "in", "isNull", "isNotNull"];

    public static readonly Shape Keys = new("sourceDefaults", "filters", "softDelete", "orderBy", "orderDir", "limit");

    private static readonly Shape FilterKeys = new("filter", "col", "op", "val");
    private static readonly Shape OrderingKeys = new("ordering", "col", "dir");

    public static Query ReadDefaults(Setting setting) => Read(setting.As(Keys));

    public static Query Read(Section options)
    {
        var query = Query.All;
        if (options["filters"] is { } filters)
        {
            query = query.Where(filters.Items().ConvertAll(ReadFilter).ToArray());
        }

        if (options["softDelete"] is { } softDelete)
        {
            query = query.Live(softDelete.Flag());
        }

        if (options["limit"]?.Number(least: int.MinValue) is > 0 and var limit)
        {
            query = query.Take(limit);
        }

        return Ordered(query, options["orderBy"], options["orderDir"]);
    }

    private static Query Ordered(Query query, Setting? orderBy, Setting? orderDir)
    {
        var descending = IsDescending(orderDir);
        if (orderBy is null)
        {
            orderDir?.Warn("This has no effect without an orderBy beside it.");
            return query;
        }

        foreach (var item in orderBy.OneOrMore())
        {
            var ordering = item.IsMap ? item.As(OrderingKeys) : null;
            var column = (ordering?.Required("col") ?? item).Name();
            var isDescending = ordering is null ? descending : IsDescending(ordering["dir"]);
            query = isDescending ? query.OrderByDescending(column) : query.OrderBy(column);
        }

        return query;
    }

    private static bool IsDescending(Setting? direction) => direction?.OneOf("direction", "asc", "desc") == "desc";

    private static Filter ReadFilter(Setting setting)
    {
        var filter = setting.As(FilterKeys);
        var column = filter.Required("col").Name();
        return filter.Required("op").OneOf("operator", OperatorNames) switch
        {
            "eq" => Filter.Eq(column, Operand(filter.Written("val") ?? filter.Required("val"))),
            "ne" => Filter.Ne(column, Operand(filter.Written("val") ?? filter.Required("val"))),
            "gt" => Filter.Gt(column, Bound(filter)),
            "gte" => Filter.Gte(column, Bound(filter)),
            "lt" => Filter.Lt(column, Bound(filter)),
            "lte" => Filter.Lte(column, Bound(filter)),
            "like" => Filter.Like(column, filter.Required("val").Text()),
            "in" => Filter.In(column, filter.Required("val").OneOrMore().ConvertAll(Operand)),
            _ when filter["val"] is { } stray => throw stray.Error("This operator takes no value. Remove 'val'."),
            "isNull" => Filter.IsNull(column),
            _ => Filter.IsNotNull(column),
        };
    }

    private static object Bound(Section filter) => Operand(filter.Required("val"))!;

    private static object? Operand(Setting setting) => SqlValue.From(setting.Value(), setting.Key);
}
