namespace Multidrop.Mqtt;

/// <summary>Plain MQTT: the tool's JSON lines, at QoS 1.</summary>
internal sealed class JsonFormat : Format
{
    private const int LongestBatch = 100_000;

    private static readonly MultidropException NotReadYet = new(ErrorKind.LinkDown, "It has not been read since the start.");
    private static readonly MultidropException NoLongerPublished = new(ErrorKind.LinkDown, "Publishing has stopped.");

    private readonly JsonPayloads payloads = new();
    private readonly MqttContext context;
    private readonly BrokerConnection connection;
    private readonly Shared shared;
    private readonly CommandInbox inbox;
    private readonly RetainedSweep sweep;
    private readonly bool isBatched;
    private readonly bool retains;
    private TimeSpan nextGapAt;
    private bool hasBegun;
    private bool isTidy;

    private JsonFormat(MqttContext context, BrokerConnection connection, Shared shared)
    {
        this.context = context;
        this.connection = connection;
        this.shared = shared;
        isBatched = context.Setup.Get(MqttSettings.Batch);
        retains = context.Setup.Get(MqttSettings.Retain);
        sweep = new(context, connection, Topics);

        // At QoS 0 the broker neither queues a command for us nor sends it a second time.
        inbox = new(context, connection, Topics.AllCommands, isAcknowledged: false, shared.Commands.OnCommand);
    }

    private Topics Topics => shared.Topics;

    private Roster Roster => context.Roster;

    public static Func<BrokerConnection, Format> Factory(MqttContext context)
    {
        var topics = new Topics(context.Setup.Get(MqttSettings.Prefix));
        var notices = new Notices(context);
        var shared = new Shared(topics, notices, new(context, topics, notices));
        return connection => new JsonFormat(context, connection, shared);
    }

    public override Message CreateWill() => Status("offline"u8);

    public override void Subscribe()
    {
        // This tells whether the broker refuses only some topics, or all.
        if (!context.RefusedTopics.IsEmpty)
            connection.Publish(Status("offline"u8));
        shared.Notices.OnNewConnection();
        inbox.Subscribe();
        if (retains && shared.SweptVersion != Roster.Version)
            sweep.Begin();
        else
            isTidy = true;
    }

    public override void OnDelivery(Delivery delivery)
    {
        switch (Topics.Split(delivery.Topic))
        {
            case [_, _, "set"]:
                inbox.OnDelivery(delivery);
                break;
            case [var device, var subject] when delivery.IsRetained:
                sweep.OnRetained();
                OnLeftover(delivery, device, subject);
                break;
        }
    }

    public override void Begin() => hasBegun = true;

    public override void Announce(PublishedDevice device)
    {
        if (Roster.StatusOf(device.Name) is { } status)
        {
            device.Announce(status);
            Send(device.Level, Topics.State, payloads.Line(status, isHistorical: false), isRetained: true);
        }

        if (device.HasAlarms)
            SendAlarms(device);
        SendSamples(device.Level,
            [.. device.AnnounceTags().Select(pair => pair.Sample).OfType<Sample>().Select(sample => (sample, false))]);
    }

    /// <summary>Only now, since what the broker retains from earlier counts as valid again from here on.</summary>
    public override void OnAnnounced() => connection.Publish(Status("online"u8));

    public override void Attend(bool hasBacklog)
    {
        if (context.Now >= nextGapAt && context.Health.TakeGap() is { } gap)
        {
            nextGapAt = context.Now + TimeSpan.FromSeconds(1);
            shared.Notices.Add(Topics.Gap, payloads.Gap(context.UtcNow, gap));
        }

        shared.Notices.SendOn(connection);
        if (sweep.TryEnd())
        {
            isTidy = true;
            NoteTidy();
        }
    }

    public override void Publish(string device, IReadOnlyList<Update> updates, bool isHistorical)
    {
        var known = Roster.Find(device);
        var level = known?.Level ?? TopicLevel.Escape(device);
        var samples = new List<(Sample, bool)>(updates.Count);
        foreach (var update in updates)
        {
            var freshness = isHistorical ? Freshness.Superseded : Judge(known, update);
            if (freshness == Freshness.Announced)
                continue;
            var isOld = freshness == Freshness.Superseded;
            if (update is Sample sample)
            {
                samples.Add((sample, isOld));
                continue;
            }

            SendSamples(level, samples);
            samples.Clear();
            var isState = update is DeviceStatus;
            Send(level, isState ? Topics.State : Topics.Event, payloads.Line(update, isOld), isRetained: isState && !isOld);
            if (!isOld && known is { HasAlarms: true } && update is DeviceEvent news
                && PublishedDevice.TagOfAlarm(news) is not null)
            {
                SendAlarms(known);
            }
        }

        SendSamples(level, samples);
    }

    public override void OnReload(IReadOnlyCollection<PublishedDevice> before)
    {
        foreach (var old in retains ? before : [])
        {
            var now = Roster.Find(old.Name);
            foreach (var tag in old.Tags.Where(tag => IsRetained(tag) && !IsRetained(now?.Find(tag.Info.Name))))
                Clear(old.Level, tag.Level);
            if (old.HasAlarms && now is not { HasAlarms: true })
                Clear(old.Level, Topics.Alarms);
            if (now is null)
                Clear(old.Level, Topics.State);
            else if (now.HasAlarms && !old.HasAlarms)
                SendAlarms(now);
        }

        if (isTidy)
            NoteTidy();
    }

    public override void End()
    {
        shared.Notices.SendOn(connection);
        connection.Publish(Status("offline"u8));
        foreach (var device in hasBegun && retains ? Roster.Devices : [])
        {
            foreach (var tag in device.Tags.Where(IsRetained))
                SendBad(device, tag, NoLongerPublished);
        }
    }

    /// <summary>What has left the plant is history, and so is never retained.</summary>
    private Freshness Judge(PublishedDevice? device, Update update) => (device, update) switch
    {
        (null, _) => Freshness.Superseded,
        (_, Sample sample) =>
            device.Find(sample.Tag) is { Info.IsReadable: true } tag ? device.Judge(tag, sample) : Freshness.Superseded,
        (_, DeviceStatus status) => device.Judge(status, Roster.StatusOf(device.Name)),
        _ => Freshness.Current,
    };

    private bool IsRetained(PublishedTag? tag) => !isBatched && tag is { Info.IsReadable: true };

    private void OnLeftover(Delivery delivery, string deviceLevel, string subject)
    {
        var device = TopicLevel.Unescape(deviceLevel) is { } name ? Roster.Find(name) : null;
        if (device is not null && (subject == Topics.State || (subject == Topics.Alarms && device.HasAlarms)))
            return;
        if (device is not null && TopicLevel.Unescape(subject) is { } tagName && device.Find(tagName) is { } tag
            && IsRetained(tag))
        {
            if (!device.HasSample(tag))
                SendBad(device, tag, NotReadYet);
        }
        else if (RetainedSweep.IsOurs(delivery.Payload, deviceLevel, subject))
        {
            Clear(deviceLevel, subject);
        }
    }

    /// <summary>Once the broker has confirmed all so far, it retains nothing that this catalogue lacks.</summary>
    private void NoteTidy()
    {
        var version = Roster.Version;
        connection.Then(() => shared.SweptVersion = version);
    }

    private void SendSamples(string device, List<(Sample Sample, bool IsHistorical)> samples)
    {
        if (isBatched)
        {
            var room = connection.LongestPacket - (3 * Topics.Of(device, Topics.Values).Length) - 16;
            foreach (var array in payloads.Arrays(samples, (int)Math.Min(LongestBatch, room)))
                Send(device, Topics.Values, array, isRetained: false);
            return;
        }

        foreach (var (sample, isHistorical) in samples)
            Send(device, TopicLevel.Escape(sample.Tag), payloads.Line(sample, isHistorical), isRetained: !isHistorical);
    }

    private void SendBad(PublishedDevice device, PublishedTag tag, MultidropException why) =>
        SendSamples(device.Level,
            [(new(context.UtcNow, device.Name, tag.Info.Name, null) { Error = why, Unit = tag.Info.Unit }, false)]);

    private void SendAlarms(PublishedDevice device)
    {
        var active = context.Plant.ActiveAlarms.Where(alarm => alarm.Device == device.Name && device.Find(alarm.Tag) is not null);
        Send(device.Level, Topics.Alarms, payloads.Alarms(context.UtcNow, device.Name, active), isRetained: true);
    }

    private void Clear(string device, string subject) => Send(device, subject, [], isRetained: true);

    private void Send(string device, string subject, byte[] payload, bool isRetained) =>
        connection.Publish(
            new(Topics.Of(device, subject), payload) { IsAcknowledged = true, IsRetained = isRetained && retains });

    private Message Status(ReadOnlySpan<byte> word) =>
        new(Topics.Status, word.ToArray()) { IsAcknowledged = true, IsRetained = retains, IsEssential = true };

    /// <summary>What lives from one connection to the next.</summary>
    private sealed record Shared(Topics Topics, Notices Notices, JsonCommands Commands)
    {
        /// <summary>The last catalogue for which the broker is known to retain no leftovers.</summary>
        public long SweptVersion { get; set; }
    }
}
