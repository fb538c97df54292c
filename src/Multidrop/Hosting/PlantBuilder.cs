using Multidrop.Configuration;
using Multidrop.Drivers;
using Multidrop.Hosting;
using Multidrop.Telemetry;
using Multidrop.Timing;
using Multidrop.Transports;

namespace Multidrop;

/// <summary>Says what a plant is made of: drivers, and links from files, from code or from both.</summary>
public sealed class PlantBuilder
{
    private readonly List<Driver> drivers = [];
    private readonly List<(string AsGiven, string Full)> files = [];
    private readonly List<LinkOptions> links = [];

    internal PlantBuilder()
    {
    }

    internal IReadOnlyList<Driver> Drivers => drivers;

    internal IReadOnlyList<LinkOptions> Links => links;

    internal Dictionary<string, ProcessImage> Images { get; } = [];

    internal TimeProvider Time { get; set; } = TimeProvider.System;

    /// <summary>Off for a tool that makes one call: no tag is polled and no device visited.</summary>
    internal bool Polls { get; set; } = true;

    /// <summary>
    /// On where only the devices' side is played, so that what a link could not open, such as port 0, is no mistake.
    /// </summary>
    internal bool PlaysDevices { get; set; }

    /// <summary>On where a simulator stands in for each process image that was not added.</summary>
    internal bool SimulatesImages { get; set; }

    internal WireObserver? Observer { get; set; }

    /// <summary>Makes the plant a node of a cluster.</summary>
    internal Func<IClusterNode>? Node { get; set; }

    /// <summary>Stands in for a link's own transport, where it returns one.</summary>
    internal Func<LinkSetup, Clock, Transport?>? Transports { get; set; }

    /// <summary>Makes a driver known. Each driver package has a method for its own, such as <c>AddModbus</c>.</summary>
    public PlantBuilder AddDriver(Driver driver)
    {
        drivers.RemoveAll(known => known.Name == driver.Name);
        drivers.Add(driver);
        return this;
    }

    /// <summary>Takes links from a HOCON plant file. It is read when the plant is created, and again at each reload.</summary>
    /// <param name="path">A relative path counts from the directory that is current at this call.</param>
    public PlantBuilder FromFile(string path)
    {
        files.Add((path, path.Length == 0 ? path : Path.GetFullPath(path)));
        return this;
    }

    /// <summary>Adds a link with its devices.</summary>
    public PlantBuilder AddLink(LinkOptions link)
    {
        links.Add(link);
        return this;
    }

    /// <summary>Names a process image, so that a link can have the endpoint <c>image:NAME</c>.</summary>
    public PlantBuilder AddProcessImage(string name, ProcessImage image)
    {
        Images[name] = image;
        return this;
    }

    internal static PlantBuilder From(Action<PlantBuilder> configure)
    {
        var builder = new PlantBuilder();
        configure(builder);
        return builder;
    }

    /// <summary>Reads the files and checks everything, or throws <see cref="ErrorKind.Invalid"/> with every mistake.</summary>
    internal PlantPlan Plan(PlantPlan? before = null, IReadOnlyList<LinkOptions>? fromCode = null) =>
        new PlantPlanner(this, before).Plan([.. files.Select(ReadFile)], fromCode ?? links);

    // Mistakes name the file as the user did, for as long as that still leads to it.
    private static PlantFile ReadFile((string AsGiven, string Full) file) =>
        PlantFile.Read(file.AsGiven.Length == 0 || Path.GetFullPath(file.AsGiven) == file.Full ? file.AsGiven : file.Full);
}
