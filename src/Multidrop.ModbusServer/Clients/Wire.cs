namespace Multidrop.ModbusServer;

/// <summary>Where connections come from. It hands each to <see cref="ClientList.Admit"/> until it is disposed.</summary>
internal abstract class Listener : IDisposable
{
    /// <summary>The address and the port that it has really taken.</summary>
    public abstract string Endpoint { get; }

    /// <summary>Why it has stopped by itself.</summary>
    public abstract Exception? Failure { get; }

    public abstract void Dispose();
}

/// <summary>The bytes under a <see cref="Connection"/>. None of its members waits.</summary>
internal abstract class Wire
{
    /// <summary>Whether more bytes, or the end, are there already, so that the connection is about to hear of them.</summary>
    public abstract bool HasInput { get; }

    /// <summary>False if the client has left so much unread that the frame does not fit behind it.</summary>
    public abstract bool TrySend(ReadOnlySpan<byte> frame);

    public abstract void Close();
}
