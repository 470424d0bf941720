namespace LatticeSql.Import.Reading;

/// <summary>
/// Stops a parser from buffering a record without end. Parsers read ahead, so it allows well over the limit, and leaves
/// the exact check to the record itself.
/// </summary>
internal sealed class RecordGuard(Input input, Func<LatticeException> tooLarge) : Stream
{
    private const long ReadAhead = 1 << 20;

    private readonly FileStream _file = input.Open();
    private long _sinceRecord;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public void EndRecord() => _sinceRecord = 0;

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        var read = _sinceRecord > (2L * input.Limits.RecordBytes) + ReadAhead ? throw tooLarge() : _file.Read(buffer);
        _sinceRecord += read;
        return read;
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        new(Read(buffer.Span));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _file.Dispose();
        base.Dispose(disposing);
    }
}
