using Multidrop.GrafSyteco;

namespace Multidrop;

/// <summary>Adds this package's drivers to a plant.</summary>
public static class GrafSytecoPlantBuilderExtensions
{
    /// <summary>
    /// Adds the drivers <c>graf-syteco</c>, <c>graf-syteco-request-response</c>, <c>graf-syteco-fx</c>, <c>graf-syteco-s5</c>,
    /// <c>graf-syteco-digsyplus</c> and <c>graf-syteco-vt100</c>.
    /// </summary>
    public static PlantBuilder AddGrafSyteco(this PlantBuilder plant) => plant
        .AddDriver(new TelegramDriver())
        .AddDriver(new ImageDriver(Controller.RequestResponse))
        .AddDriver(new ImageDriver(Controller.Fx))
        .AddDriver(new ImageDriver(Controller.S5))
        .AddDriver(new ImageDriver(Controller.DigsyPlus))
        .AddDriver(new TerminalDriver());
}
