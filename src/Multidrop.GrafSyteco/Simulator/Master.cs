namespace Multidrop.GrafSyteco;

/// <summary>
/// A step of a master panel's cycle. Its access is made when its turn comes, so that it tells the latest state.
/// </summary>
internal sealed record Errand(Func<Access> Make, Action<byte[]>? Use = null);

/// <summary>How a simulated master panel reaches its controller's memory.</summary>
internal abstract class Master
{
    public abstract void Add(Errand errand, bool isNext = false);

    /// <summary>Does now what a panel would have done in the meantime, where no timer does it.</summary>
    public virtual void CatchUp()
    {
    }
}

/// <summary>The memory of a controller that is not simulated itself, with the panel working on it in no time.</summary>
internal sealed class ImageMaster(Lock gate, bool swapsBytes, Action cycle) : Master
{
    private readonly byte[] memory = new byte[ImageLayout.Size];

    public ProcessImage Image => field ??= new HostSide(this);

    public override void CatchUp() => cycle();

    public override void Add(Errand errand, bool isNext = false)
    {
        var access = errand.Make();
        access.Data.CopyTo(memory, access.Extent.Start);
        errand.Use?.Invoke(memory[access.Extent.Start..access.Extent.End]);
    }

    private void Read(int offset, Span<byte> bytes)
    {
        lock (gate)
        {
            cycle();
            for (var i = 0; i < bytes.Length; i++)
                bytes[i] = memory[(offset + i) ^ (swapsBytes ? 1 : 0)];
        }
    }

    private void Write(int offset, ReadOnlySpan<byte> bytes)
    {
        lock (gate)
        {
            for (var i = 0; i < bytes.Length; i++)
                memory[(offset + i) ^ (swapsBytes ? 1 : 0)] = bytes[i];
            cycle();
        }
    }

    private sealed class HostSide(ImageMaster master) : ProcessImage
    {
        public override ValueTask ReadAsync(int offset, Memory<byte> bytes, CancellationToken cancellationToken)
        {
            master.Read(offset, bytes.Span);
            return default;
        }

        public override ValueTask WriteAsync(int offset, ReadOnlyMemory<byte> bytes, CancellationToken cancellationToken)
        {
            master.Write(offset, bytes.Span);
            return default;
        }
    }
}
