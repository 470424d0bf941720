using LatticeSql.Schema;
using LatticeSql.Storage;

namespace LatticeSql.Scaffolding.Reading;

/// <summary>A column, and what a sample of its values looks like. It keeps none of the values.</summary>
internal sealed class SurveyedColumn(ColumnInfo info)
{
    private const int LongText = 120;
    private const int ShortestIdentifier = 20;

    private readonly HashSet<long> _distinct = [];
    private int _rows;
    private int _filled;
    private int _wordy;
    private int _numbers;
    private bool _hasBinary;
    private long _length;

    public ColumnInfo Info => info;

    public string Name => info.Name;

    public string Phrase { get; } = Words.Phrase(info.Name);

    public bool IsBinary =>
        _hasBinary || (_filled == 0 && info.Kind == FieldType.Blob);

    public bool IsNumber => _filled == 0 ? info.Affinity == Affinity.Number : _numbers == _filled;

    public bool IsLong => _length > (long)_filled * LongText;

    /// <summary>Whether it holds words, as opposed to numbers, dates, hashes and UUIDs.</summary>
    public bool IsWordy => _rows == 0 ? info.Affinity == Affinity.Text : _wordy * 2 > _filled;

    /// <summary>Whether most rows have a value that is short enough to stand for them.</summary>
    public bool IsFitForName => !IsBinary && !IsLong && _filled * 2 >= _rows;

    /// <summary>Whether the values tell most rows apart.</summary>
    public bool IsVaried => _distinct.Count * 2 >= _filled;

    /// <returns>The size of the value.</returns>
    public int Observe(object? value)
    {
        _rows++;
        if (value is byte[] blob && !ValueText.IsText(blob))
        {
            _hasBinary = true;
            return blob.Length;
        }

        var text = ValueText.Of(value);
        if (!string.IsNullOrWhiteSpace(text))
        {
            _filled++;
            _length += text.Length;
            _numbers += value is long or double ? 1 : 0;
            _wordy += value is string && HasWords(text) ? 1 : 0;
            _distinct.Add(Hash64.Of(text));
        }

        return text.Length;
    }

    private static bool HasWords(string text) =>
        text.Any(char.IsLetter)
        && !(text.Length >= ShortestIdentifier && text.All(c => char.IsAsciiHexDigit(c) || "-:.+TZ".Contains(c)));
}
