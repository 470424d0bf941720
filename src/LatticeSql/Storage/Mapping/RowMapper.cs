using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.CompilerServices;
using LatticeSql.Schema;

namespace LatticeSql.Storage.Mapping;

/// <summary>Makes the user's records, classes and single values from rows.</summary>
internal static class RowMapper
{
    /// <param name="row">The row.</param>
    /// <param name="table">Where it came from, to name it in an error; null for raw SQL.</param>
    public static T Map<T>(Row row, TableModel? table)
    {
        if (typeof(T) == typeof(Row))
        {
            return (T)(object)row;
        }

        try
        {
            return Cache<T>.For(row.Shape)(row.Cells);
        }
        catch (ValueConverter.ConversionException error) when (table is not null)
        {
            var isSecret = table.Hidden.Contains(error.Column) || table.Encrypted.Contains(error.Column);
            var which = table.Key.Names.Length == 0 ? "" : $" of row '{TableModel.Describe(table.KeyOf(row))}'";
            throw new LatticeException($"Cannot read {table.Name}.{error.Column}{which}: {error.Detail(isSecret)}");
        }
    }

    public static IReadOnlyList<T> MapAll<T>(List<Row> rows, TableModel? table) =>
        rows as List<T> ?? rows.ConvertAll(row => Map<T>(row, table));

    private static Func<object?[], T> Compile<T>(RowShape shape)
    {
        var cells = Expression.Parameter(typeof(object[]));
        var type = typeof(T);
        var body = IsSingleValue(Nullable.GetUnderlyingType(type) ?? type) ? Read(0, type) : Construct();
        return Expression.Lambda<Func<object?[], T>>(body, cells).Compile();

        Expression Read(int position, Type wanted) => Expression.Call(
            typeof(ValueConverter),
            nameof(ValueConverter.Read),
            [wanted],
            Expression.ArrayIndex(cells, Expression.Constant(position)),
            Expression.Constant(shape.Names[position]));

        Expression Construct()
        {
            var constructor = ChooseConstructor(type, shape);
            var parameters = constructor?.GetParameters() ?? [];
            var arguments = parameters.Select(parameter => PositionOf(parameter, shape) is >= 0 and var position
                ? Read(position, parameter.ParameterType)
                : DefaultOf(parameter));
            var assignments =
                from property in ObjectReader.MappedProperties(type)
                where property.CanWrite && !parameters.Any(parameter => SqlName.Same(parameter.Name!, property.Name))
                let position = shape.IndexOfMember(ObjectReader.ColumnName(property))
                where position >= 0
                select Expression.Bind(property, Read(position, property.PropertyType));
            var made = Expression.MemberInit(
                constructor is null ? Expression.New(type) : Expression.New(constructor, arguments), assignments);
            return parameters.Length + made.Bindings.Count > 0
                ? made
                : throw new LatticeException(
                    $"No settable property of {type.Name} is named after a column ({string.Join(", ", shape.Names)}).");
        }
    }

    private static bool IsSingleValue(Type type) =>
        type.IsPrimitive || type.IsEnum || type == typeof(string) || type == typeof(byte[]) || type == typeof(object)
        || type == typeof(Uri) || (type.IsValueType && !type.IsGenericType && type.Assembly == typeof(Guid).Assembly);

    private static ConstructorInfo? ChooseConstructor(Type type, RowShape shape)
    {
        var constructors = type.GetConstructors().OrderByDescending(candidate => candidate.GetParameters().Length)
            .ToList();
        var chosen = constructors.Find(candidate => Unfilled(candidate) is null);
        if (chosen is not null || (type.IsValueType && constructors.Count == 0))
        {
            return chosen;
        }

        throw new LatticeException(constructors.Count > 0 && Unfilled(constructors[^1])?.Name is { } name
            ? $"Cannot make a {type.Name}: no column matches '{name}'. {Spelling.Suggest(name, shape.Names)}"
            : $"Cannot make a {type.Name} from a row. Give it a public constructor.");

        ParameterInfo? Unfilled(ConstructorInfo constructor) => Array.Find(
            constructor.GetParameters(), parameter => !parameter.IsOptional && PositionOf(parameter, shape) < 0);
    }

    private static int PositionOf(ParameterInfo parameter, RowShape shape)
    {
        var type = parameter.Member.DeclaringType!;
        if (typeof(ITuple).IsAssignableFrom(type))
        {
            return parameter.Position < shape.Names.Length ? parameter.Position : -1;
        }

        var property = Array.Find(type.GetProperties(), candidate => SqlName.Same(candidate.Name, parameter.Name!));
        return shape.IndexOfMember(property is null ? parameter.Name! : ObjectReader.ColumnName(property));
    }

    private static Expression DefaultOf(ParameterInfo parameter) => parameter.DefaultValue is null
        ? Expression.Default(parameter.ParameterType)
        : Expression.Convert(Expression.Constant(parameter.DefaultValue), parameter.ParameterType);

    private static class Cache<T>
    {
        private static readonly ShapeCache<Func<object?[], T>> Compiled = new();

        public static Func<object?[], T> For(RowShape shape) =>
            Compiled.Find(shape) ?? Compiled.Keep(shape, Compile<T>(shape));
    }
}
