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
}
