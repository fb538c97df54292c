using Multidrop.Drivers;

namespace Multidrop.Web.Serving;

/// <summary>
/// Serves the API and the page on a port of their own, while the plant has the section <c>multidrop.http</c>. Until then nothing
/// of ASP.NET Core is loaded.
/// </summary>
internal sealed class HttpExtension : PlantExtension
{
    public override string Name => "http";

    public override string Summary => "An HTTP API and the live page";

    public override IReadOnlyList<Setting> Settings => HttpSettings.All;

    /// <summary>Told where it listens, which a test cannot know beforehand.</summary>
    public Action<Uri>? OnListening { get; init; }

    protected override void Check(ExtensionSetup setup) => HttpSettings.Check(setup);

    protected override async Task RunAsync(ExtensionContext context, CancellationToken cancellationToken)
    {
        var options = HttpSettings.OptionsOf(context);
        using var certificate = options.Certificate;
        await using var server = await PlantServer.StartAsync(context.Plant, options, cancellationToken).ConfigureAwait(false);
        WebLog.Listening(options.Logger, server.Url);
        OnListening?.Invoke(server.Url);
        await Task.Delay(Timeout.Infinite, cancellationToken).ConfigureAwait(false);
    }
}
