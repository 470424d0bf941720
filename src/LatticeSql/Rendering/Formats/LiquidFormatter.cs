using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Encodings.Web;
using Fluid;
using Fluid.Values;
using LatticeSql.Rendering.Text;
using LatticeSql.Storage;

namespace LatticeSql.Rendering.Formats;

/// <summary>A Liquid template. It is handed plain values only, so it can reach no file and no .NET member.</summary>
internal sealed class LiquidFormatter : Formatter
{
    private readonly IFluidTemplate _template;
    private readonly TemplateOptions _options;
    private readonly LiquidLimits _limits;

    private LiquidFormatter(string source, LatticeOptions options)
    {
        _limits = new LiquidLimits(options.LiquidSteps);
        _template = new FluidParser().TryParse(source, out var template, out var error)
            ? _limits.VisitTemplate(template)
            : throw new LatticeException($"The Liquid template does not parse: {error.ReplaceLineEndings(" ")}");
        _options = new TemplateOptions
        {
            MaxSteps = options.LiquidSteps,
            StrictFilters = true,
            CultureInfo = CultureInfo.InvariantCulture,
            TimeZone = TimeZoneInfo.Utc,
            Now = options.Clock.GetUtcNow,
        };
        _limits.Guard(_options.Filters);
    }

    public override bool AllowsFooter => false;

    // Its own method, so that Fluid is loaded only for a config that uses it.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Formatter Create(string source, LatticeOptions options) => new LiquidFormatter(source, options);

    public override void Write(TextBuffer text, Page page)
    {
        var rows = page.Rows.Select(ValueOf).ToArray();
        var context = new TemplateContext(_options)
            .SetValue("rows", new ArrayValue(rows))
            .SetValue("row", rows is [var first, ..] ? first : NilValue.Instance)
            .SetValue("total", NumberValue.Create(page.Total))
            .SetValue("entity", ValueOf(page.Entity));
        using var writer = new BufferWriter(text);
        try
        {
            // Nothing in a template waits, since it can include no file.
            _template.RenderAsync(writer, new ValueEncoder(text), context).AsTask().GetAwaiter().GetResult();
        }
        catch (InvalidOperationException error) when (error.Message.Contains("maximum"))
        {
            throw _limits.Exceeded(error);
        }
    }

    private static FluidValue ValueOf(object? value) => value switch
    {
        null => NilValue.Instance,
        Row row => new DictionaryValue(new FluidValueDictionaryFluidIndexable(MembersOf(row))),
        bool flag => BooleanValue.Create(flag),
        long or int or double
            when decimal.TryParse(ValueText.Of(value), CultureInfo.InvariantCulture, out var number) =>
            NumberValue.Create(number),
        _ => new StringValue(ValueText.Of(value)),
    };

    private static Dictionary<string, FluidValue> MembersOf(Row row)
    {
        var members = new Dictionary<string, FluidValue>(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, value) in row)
        {
            members.TryAdd(name, ValueOf(value));
            if (name is ['_', .. var key] && value is string and ['[', ..] json && TryParseRows(json) is { } related)
            {
                members.TryAdd(key, new ArrayValue(related.ConvertAll(ValueOf)));
            }
        }

        // So that the column "assignee.name" can be read as row.assignee.name.
        foreach (var relation in row.Where(cell => cell.Key.Contains('.')).GroupBy(cell => cell.Key.Split('.')[0]))
        {
            var parent = relation.DistinctBy(cell => cell.Key)
                .ToDictionary(cell => cell.Key[(relation.Key.Length + 1)..], cell => cell.Value);
            members.TryAdd(relation.Key, ValueOf(Row.From(parent)));
        }

        return members;
    }

    private static List<Row>? TryParseRows(string json)
    {
        try
        {
            return RowJson.ParseRows(json);
        }
        catch (Exception error) when (error is System.Text.Json.JsonException or InvalidOperationException)
        {
            // A column of the user's own that only looks like an enriched source's.
            return null;
        }
    }

    private sealed class BufferWriter(TextBuffer text) : TextWriter(CultureInfo.InvariantCulture)
    {
        private char _highSurrogate;

        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value)
        {
            text.Append(
                char.IsHighSurrogate(value) ? [] : char.IsLowSurrogate(value) ? [_highSurrogate, value] : [value]);
            _highSurrogate = value;
        }

        public override void Write(string? value) => text.Append(value);

        public override void Write(char[] buffer, int index, int count) => text.Append(buffer.AsSpan(index, count));

        public override Task WriteAsync(string? value)
        {
            Write(value);
            return Task.CompletedTask;
        }

        public override Task WriteAsync(char[] buffer, int index, int count)
        {
            Write(buffer, index, count);
            return Task.CompletedTask;
        }

        public override Task WriteAsync(char value)
        {
            Write(value);
            return Task.CompletedTask;
        }
    }

    /// <summary>Escapes each value for the kind of line that it lands in. The <c>raw</c> filter bypasses it.</summary>
    private sealed class ValueEncoder(TextBuffer file) : TextEncoder
    {
        private const int LongestLineStart = 128;

        public override int MaxOutputCharactersPerInputCharacter => TextBuffer.ItemIndent + 1;

        public override string Encode(string value)
        {
            // The start of a line tells its kind.
            var line = file.CurrentLine;
            var before = Encoding.UTF8.GetString(line[..Math.Min(line.Length, LongestLineStart)]);
            return new TextBuffer().Append(before).AppendInPlace(value).ToString()[before.Length..];
        }

        public override void Encode(TextWriter output, string value, int startIndex, int characterCount) =>
            output.Write(Encode(value.Substring(startIndex, characterCount)));

        public override bool WillEncode(int unicodeScalar) => unicodeScalar is '\r' or '\n' or '|';

        // Fluid encodes whole strings, so it never comes to these two.
        public override unsafe int FindFirstCharacterToEncode(char* text, int textLength) =>
            throw new NotSupportedException();

        public override unsafe bool TryEncodeUnicodeScalar(
            int unicodeScalar, char* buffer, int bufferLength, out int numberOfCharactersWritten) =>
            throw new NotSupportedException();
    }
}
