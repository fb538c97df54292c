using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

/// <summary>
/// Shows a case's reply while the output area holds the case's request. Whatever else the driver writes, such as its
/// separators, is answered by a simulator.
/// </summary>
internal sealed class ScriptedImage(ConformanceCase one, ProcessImage beside) : ProcessImage
{
    private readonly List<(byte[]? Request, byte[]? Reply)> cycles = Cycles(one);
    private readonly byte[] output = new byte[32];
    private int reached = -1;

    public bool IsFinished => reached == cycles.Count - 1;

    private bool IsDirect => one.Variant.StartsWith("profibus-direct", StringComparison.Ordinal);

    /// <summary>A reply with no request is DeviceNet's process record.</summary>
    public static List<(byte[]? Request, byte[]? Reply)> Cycles(ConformanceCase one) => one.Steps is [{ FromHost: false } alone]
        ? [(null, alone.Bytes)]
        : [.. one.Steps.Chunk(2).Select(pair => ((byte[]?)pair[0].Bytes, pair.ElementAtOrDefault(1)?.Bytes))];

    public override async ValueTask ReadAsync(int offset, Memory<byte> bytes, CancellationToken cancellationToken)
    {
        if (!IsFinished && Holds(cycles[reached + 1].Request, offset))
            reached++;
        if (reached < 0 || !Holds(cycles[reached].Request, offset) || cycles[reached].Reply is not { } reply)
        {
            await beside.ReadAsync(offset, bytes, cancellationToken);
            return;
        }

        Assert.Equal(reply.Length, bytes.Length);
        reply.CopyTo(bytes);
        if (IsFirstByteFree)
            bytes.Span[0] = output[0];
    }

    public override ValueTask WriteAsync(int offset, ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken)
    {
        bytes.CopyTo(output.AsMemory(offset));
        return beside.WriteAsync(offset, bytes, cancellationToken);
    }

    /// <summary>The host chooses its job numbers, and the DeviceNet gateway ignores the ID of an acknowledgement.</summary>
    private bool IsFirstByteFree => IsDirect || (one.Variant == "devicenet" && output[1] == (byte)Code.SetErrorQuit);

    private bool Holds(byte[]? request, int offset) =>
        request is null ? offset > 0 : output.AsSpan(IsFirstByteFree ? 1 : 0).StartsWith(request.AsSpan(IsFirstByteFree ? 1 : 0));
}
