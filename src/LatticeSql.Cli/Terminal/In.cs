using System.Runtime.CompilerServices;

namespace LatticeSql.Cli.Terminal;

internal static class In
{
    /// <summary>The lines of standard input as they come, in UTF-8 unless a byte-order mark says otherwise.</summary>
    public static async IAsyncEnumerable<string> LinesAsync(
        [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        using var reader = new StreamReader(Console.OpenStandardInput());

        // A read of the console cannot be cancelled, only left.
        while (await Task.Run(reader.ReadLine).WaitAsync(cancellationToken) is { } line)
        {
            yield return line;
        }
    }

    /// <summary>All of standard input, exactly.</summary>
    public static async Task<string> TextAsync(CancellationToken cancellationToken)
    {
        using var bytes = new MemoryStream();
        await Task.Run(() => Console.OpenStandardInput().CopyTo(bytes), cancellationToken).WaitAsync(cancellationToken);
        return TextFile.Decode(bytes.ToArray(), "standard input", isExact: true);
    }

    public static async Task<bool> ConfirmAsync(string question, CancellationToken cancellationToken)
    {
        Out.Status($"{question} [y/N] ");
        var answer = await LinesAsync(cancellationToken).FirstOrDefaultAsync(cancellationToken);
        return answer?.Trim().ToLowerInvariant() is "y" or "yes";
    }
}
