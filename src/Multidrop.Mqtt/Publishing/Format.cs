namespace Multidrop.Mqtt;

/// <summary>The topics and payloads of one connection. The session says what to send, and when.</summary>
internal abstract class Format
{
    /// <summary>Why nothing may be published at present; null if it may. After the start, a reason ends the connection.</summary>
    public virtual string? Hindrance => null;

    /// <summary>How long after the broker's confirmation something may still have been lost behind it.</summary>
    public virtual TimeSpan Overlap => TimeSpan.Zero;

    /// <summary>Whether the broker is to publish the will even after an orderly goodbye.</summary>
    public virtual bool LeavesWithWill => false;

    /// <summary>Is called once, just before CONNECT is sent.</summary>
    public abstract Message CreateWill();

    public abstract void Subscribe();

    public abstract void OnDelivery(Delivery delivery);

    /// <summary>Publishing begins. Every device is announced next.</summary>
    public virtual void Begin()
    {
    }

    /// <summary>Publishes a device's present state, and the latest of its tags that are due.</summary>
    public abstract void Announce(PublishedDevice device);

    /// <summary>Every device has been announced once.</summary>
    public virtual void OnAnnounced()
    {
    }

    /// <summary>Publishes what it has to say of its own accord. It gets a turn before each piece of other work.</summary>
    /// <param name="hasBacklog">Whether more of the backlog is to come.</param>
    public abstract void Attend(bool hasBacklog);

    /// <summary>Publishes updates of one device, which may have left the plant since.</summary>
    public abstract void Publish(string device, IReadOnlyList<Update> updates, bool isHistorical);

    /// <param name="before">The devices as they were before the reload.</param>
    public abstract void OnReload(IReadOnlyCollection<PublishedDevice> before);

    /// <summary>Publishes its last words.</summary>
    public abstract void End();
}
