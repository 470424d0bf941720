using System.Diagnostics;
using System.Text;

namespace LatticeSql.Benchmarks.Fuzzing;

/// <summary>What is fuzzed.</summary>
/// <param name="Seeds">Inputs that are read well.</param>
/// <param name="ReadAsync">Reads an input, and says in a few words what came of it.</param>
internal sealed record Target(IReadOnlyList<string> Seeds, Func<byte[], Task<string>> ReadAsync);

/// <summary>
/// Mutates inputs, and keeps those with an outcome of a new kind to mutate further. A hang is a finding, and so is any
/// exception but a <see cref="LatticeException"/>.
/// </summary>
internal sealed class Fuzzer(string name, Target target, string findings)
{
    private const int MostBytes = 200_000;

    private static readonly TimeSpan LongestRead = TimeSpan.FromSeconds(20);

    private static readonly string[] Words =
    [
        "\n", "\r\n", "\r", "---\n", "===\n", ": ", "\t", "\"", "'", "\\", "{{", "}}", "{%", "${", "[", "]", "{", "}",
        "(", ")", "*", "&a ", "*a", "<<: ", "~", "#", ",", ";", "-", ".", "/", "../", "%", "@", "|", "\0", "é", "😀",
        "\uFEFF", "-1", "0", "1e999", "NaN", "99999999999999999999", "2147483648", "null", "0001-01-01", "9999-12-31",
    ];

    private static readonly byte[][] Pieces =
    [
        .. Words.Select(Encoding.UTF8.GetBytes),
        [0xFF], [0xC3], [0xFF, 0xFE], [0xED, 0xA0, 0x80], "\\ud800"u8.ToArray(),
    ];

    private readonly Random _random = new();
    private readonly List<byte[]> _corpus = [.. target.Seeds.Select(Encoding.UTF8.GetBytes)];
    private readonly HashSet<string> _outcomes = [];
    private readonly HashSet<string> _found = [];

    /// <summary>Returns the number of different findings, whose inputs it has saved.</summary>
    public async Task<int> RunAsync(TimeSpan length)
    {
        var (start, inputs) = (Stopwatch.GetTimestamp(), 0);
        for (var isHung = false; !isHung && Stopwatch.GetElapsedTime(start) < length; inputs++)
        {
            var input = Enumerable.Range(0, _random.Next(1, 4)).Aggregate(Pick(), (bytes, _) => Mutate(bytes));

            // A crash of the whole process leaves this behind.
            await File.WriteAllBytesAsync(Path.Join(findings, $"{name}.last"), input);
            try
            {
                Keep(input, await Task.Run(() => target.ReadAsync(input)).WaitAsync(LongestRead));
            }
            catch (LatticeException refusal)
            {
                Keep(input, refusal.Message);
            }
            catch (Exception error)
            {
                isHung = error is TimeoutException;
                await ReportAsync(input, error);
            }
        }

        File.Delete(Path.Join(findings, $"{name}.last"));
        Console.WriteLine(
            $"| {name} | {inputs} inputs | {_outcomes.Count} kinds of outcome | {_found.Count} findings |");
        return _found.Count;
    }

    private byte[] Pick() => _corpus[_random.Next(_random.Next(2) == 0 ? target.Seeds.Count : _corpus.Count)];

    private void Keep(byte[] input, string outcome)
    {
        // The end of a message is its remedy, which seldom quotes the input.
        var kind = string.Concat(outcome.Where(char.IsAsciiLetter).TakeLast(24));
        if (_outcomes.Add(kind) && input.Length < MostBytes / 10)
        {
            _corpus.Add(input);
        }
    }

    private async Task ReportAsync(byte[] input, Exception error)
    {
        var place = error.StackTrace?.Split('\n').FirstOrDefault(line => line.Contains(" LatticeSql."))?.Trim();
        if (_found.Add($"{error.GetType()} {place}"))
        {
            var file = Path.Join(findings, $"{name}.{_found.Count}");
            await File.WriteAllBytesAsync(file, input);
            Console.WriteLine($"{file}: {error.GetType().Name}: {error.Message} {place}");
        }
    }

    private byte[] Mutate(byte[] bytes)
    {
        var (other, at) = (Pick(), _random.Next(bytes.Length + 1));
        var end = Math.Min(bytes.Length, at + _random.Next(_random.Next(2) == 0 ? 4 : 40));
        var from = _random.Next(other.Length + 1);
        var piece = Pieces[_random.Next(Pieces.Length)];
        byte[] middle = _random.Next(12) switch
        {
            0 or 1 => [],
            2 => [(byte)_random.Next(256)],
            3 or 4 => other[from..Math.Min(other.Length, from + _random.Next(120))],
            5 => Repeat(bytes[at..end]),
            6 => Repeat(piece),
            _ => piece,
        };
        return [.. bytes[..at].Concat(middle).Concat(bytes[end..]).Take(MostBytes)];
    }

    private byte[] Repeat(byte[] part) => [.. Enumerable.Repeat(part, 1 << _random.Next(14)).SelectMany(same => same)];
}
