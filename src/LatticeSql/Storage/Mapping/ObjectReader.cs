using System.Collections;
using System.ComponentModel.DataAnnotations.Schema;
using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace LatticeSql.Storage.Mapping;

/// <summary>Reads the user's objects and dictionaries as rows.</summary>
internal sealed class ObjectReader
{
    private static readonly ConditionalWeakTable<Type, ObjectReader> Readers = [];

    private readonly RowShape _shape;
    private readonly Func<object, object?[]> _readCells;

    private ObjectReader(Type type)
    {
        var properties = MappedProperties(type).Where(property => property.GetMethod?.IsPublic == true).ToList();
        var boxed = Expression.Parameter(typeof(object));
        var instance = Expression.Convert(boxed, type);
        var cells = properties.Select(
            property => Expression.Convert(Expression.Property(instance, property), typeof(object)));
        _shape = new RowShape([.. properties.Select(ColumnName)]);
        _readCells = Expression.Lambda<Func<object, object?[]>>(Expression.NewArrayInit(typeof(object), cells), boxed)
            .Compile();
    }

    public static Row Read(object values)
    {
        ArgumentNullException.ThrowIfNull(values);
        if (values is Row row)
        {
            return row;
        }

        return Readers.TryGetValue(values.GetType(), out var reader)
            ? new Row(reader._shape, reader._readCells(values))
            : ReadOther(values);
    }

    public static IEnumerable<PropertyInfo> MappedProperties(Type type) =>
        type.GetProperties(BindingFlags.Public | BindingFlags.Instance).Where(
            property => property.GetIndexParameters().Length == 0 && !property.IsDefined(typeof(NotMappedAttribute)));

    public static string ColumnName(PropertyInfo property) =>
        property.GetCustomAttribute<ColumnAttribute>()?.Name ?? property.Name;

    private static Row ReadOther(object values)
    {
        switch (values)
        {
            case IEnumerable<KeyValuePair<string, object?>> pairs:
                return FromPairs([.. pairs]);
            case IDictionary map:
                return FromPairs([.. map.Keys.Cast<object>().Select(key => KeyValuePair.Create($"{key}", map[key]))]);
            case JsonElement { ValueKind: JsonValueKind.Object } element:
                return RowJson.FromElement(element);
            case IEnumerable or ITuple or JsonElement:
            case var _ when SqlValue.TryFrom(values, out _):
                throw new LatticeException(
                    $"A {values.GetType().Name} is not a row. Pass an object or a dictionary of column values, " +
                    "such as new { title = \"Fix login\" }.");
            default:
                Readers.GetValue(values.GetType(), type => new ObjectReader(type));
                return Read(values);
        }
    }

    private static Row FromPairs(List<KeyValuePair<string, object?>> pairs) => new(
        new RowShape([.. pairs.Select(pair => pair.Key)]),
        [.. pairs.Select(pair => pair.Value is JsonElement element ? RowJson.ValueOf(element) : pair.Value)]);
}
