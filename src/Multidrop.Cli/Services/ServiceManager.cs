namespace Multidrop.Cli.Services;

/// <summary>Whoever has started <c>run</c> as a service, and wants to know how it is doing. This one stands for nobody.</summary>
internal class ServiceManager
{
    public const string Flag = "--service";

    /// <summary>Every device takes calls, whether or not it answers.</summary>
    public virtual void Ready()
    {
    }

    /// <summary>It ends with <see cref="Ready"/>, also if the new plant was refused.</summary>
    public virtual void Reloading()
    {
    }

    public virtual void Stopping()
    {
    }

    /// <summary>Gives signs of life until it is cancelled.</summary>
    public virtual Task WatchAsync(Plant plant, CancellationToken cancellation) => Task.CompletedTask;
}
