using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using LatticeSql.Search.Index;

namespace LatticeSql.Search.Ranking;

/// <summary>One table's passages in reading order, with their vectors in memory, each once.</summary>
internal sealed class VectorCache
{
    private const int VectorsInAPage = 256;
    private const int PairsSampled = 512;

    /// <summary>With fewer pairs, chance alone could make rows look related.</summary>
    private const int LeastPairs = 20;

    private const float CoherenceByChance = 0.03f;
    private const float FullCoherence = 0.12f;

    private readonly List<float[]> _pages = [];
    private readonly Dictionary<long, int> _slotOfVector = [];
    private int[] _slots = [];
    private int _dimensions;
    private long? _stamp;

    /// <summary>The passages' ids, ascending.</summary>
    public long[] Ids { get; private set; } = [];

    /// <summary>By how much each is longer than most, as a natural logarithm from -1 to 1.</summary>
    public float[] Lengths { get; private set; } = [];

    /// <summary>
    /// From 0 to 1: whether rows that follow one another belong together, as the turns of a talk or the lines of a log
    /// do. It is measured, so in a table of unrelated rows a row gains nothing from its neighbours.
    /// </summary>
    public float Coherence { get; private set; }

    public async ValueTask LoadAsync(TableIndex index, int dimensions)
    {
        if (_stamp == index.Stamp && _dimensions == dimensions)
        {
            return;
        }

        var passages = await index.Vectors.PassagesAsync();
        if (_dimensions != dimensions || _slotOfVector.Count > (passages.Count * 1.2) + VectorsInAPage)
        {
            _pages.Clear();
            _slotOfVector.Clear();
        }

        (_stamp, _dimensions) = (null, dimensions);
        _slotOfVector.EnsureCapacity(passages.Count);
        var missing = passages.Select(passage => passage.Vector).Where(vector => !_slotOfVector.ContainsKey(vector));
        await index.Vectors.ReadAsync(missing, Keep);
        _slots = [.. passages.Select(passage => _slotOfVector.GetValueOrDefault(passage.Vector, -1))];
        Ids = [.. passages.Select(passage => passage.Id)];
        Lengths = [.. passages.Select(passage => MathF.Log(passage.Length))];
        TensorPrimitives.Subtract(Lengths, TensorPrimitives.Sum<float>(Lengths) / Math.Max(1, Ids.Length), Lengths);
        TensorPrimitives.Clamp(Lengths, -1f, 1f, Lengths);
        Coherence = MeasureCoherence();
        _stamp = index.Stamp;
    }

    /// <summary>Each passage's cosine with a unit vector, exactly; NaN for one that has no vector.</summary>
    public float[] Cosines(float[] query)
    {
        var cosines = GC.AllocateUninitializedArray<float>(_slots.Length);
        for (var i = 0; i < cosines.Length; i++)
        {
            cosines[i] = _slots[i] < 0 ? float.NaN : Dot(At(_slots[i]), query);
        }

        return cosines;
    }

    /// <summary>The library's has one running sum, so each step waits for the last and memory is read slowly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        var x = MemoryMarshal.Cast<float, Vector<float>>(left);
        var y = MemoryMarshal.Cast<float, Vector<float>>(right);
        var (a, b, c, d) = (Vector<float>.Zero, Vector<float>.Zero, Vector<float>.Zero, Vector<float>.Zero);
        for (; x.Length >= 4 && y.Length >= 4; x = x[4..], y = y[4..])
        {
            a += x[0] * y[0];
            b += x[1] * y[1];
            c += x[2] * y[2];
            d += x[3] * y[3];
        }

        var rest = left.Length % (4 * Vector<float>.Count);
        return Vector.Sum(a + b + c + d) + (rest == 0 ? 0 : TensorPrimitives.Dot(left[^rest..], right[^rest..]));
    }

    private Span<float> At(int slot) =>
        _pages[slot / VectorsInAPage].AsSpan(slot % VectorsInAPage * _dimensions, _dimensions);

    private void Keep(long vector, ReadOnlySpan<byte> bytes)
    {
        var slot = _slotOfVector.Count;
        if (bytes.Length != _dimensions * sizeof(float) || !_slotOfVector.TryAdd(vector, slot))
        {
            return;
        }

        if (slot == _pages.Count * VectorsInAPage)
        {
            _pages.Add(new float[VectorsInAPage * _dimensions]);
        }

        bytes.CopyTo(MemoryMarshal.AsBytes(At(slot)));
    }

    /// <summary>Compares rows that are one or two apart with rows that are far apart.</summary>
    private float MeasureCoherence()
    {
        var (near, far, pairs, count) = (0f, 0f, 0, _slots.Length);
        for (var i = 0; i < count - 2; i += Math.Max(1, count / PairsSampled))
        {
            var (next, distant) = (i + 1 + (pairs % 2), (i + (count / 3) + (pairs % (count / 3))) % count);
            if (PassageId.Row(Ids[i]) != PassageId.Row(Ids[next]) && (_slots[i] | _slots[next] | _slots[distant]) >= 0)
            {
                near += TensorPrimitives.Dot(At(_slots[i]), At(_slots[next]));
                far += TensorPrimitives.Dot(At(_slots[i]), At(_slots[distant]));
                pairs++;
            }
        }

        var excess = pairs < LeastPairs || far >= pairs ? 0 : (near - far) / (pairs - far);
        return Math.Clamp((excess - CoherenceByChance) / (FullCoherence - CoherenceByChance), 0, 1);
    }
}
