namespace Multidrop.GrafSyteco.Tests;

/// <summary>A controller's memory with no panel on it.</summary>
internal sealed class PlainImage : ProcessImage
{
    public byte[] Bytes { get; } = new byte[0x1000];

    public Action? BeforeWrite { get; set; }

    public override ValueTask ReadAsync(int offset, Memory<byte> bytes, CancellationToken cancellationToken)
    {
        Bytes.AsMemory(offset, bytes.Length).CopyTo(bytes);
        return default;
    }

    public override ValueTask WriteAsync(int offset, ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken)
    {
        BeforeWrite?.Invoke();
        bytes.CopyTo(Bytes.AsMemory(offset));
        return default;
    }
}
