using Akka.Cluster.Hosting;
using Akka.Cluster.Hosting.SBR;
using Akka.Cluster.Tools.Singleton;
using Akka.Hosting;
using Akka.Remote.Hosting;
using Akka.Remote.Transport.DotNetty;
using Microsoft.Extensions.Logging;

namespace Multidrop.Cluster;

/// <summary>How Akka.Remote and Akka.Cluster are set up. Their times follow the lease.</summary>
internal static class AkkaSettings
{
    /// <summary>Holds the largest message: a report that names 10,000 links twice.</summary>
    public const int FrameBytes = 256 << 10;

    public static void Apply(AkkaConfigurationBuilder akka, NodeContext node)
    {
        var self = NodeAddress.Parse(node.Self);
        var listen = node.Setup.Listen ?? self;
        akka.WithRemoting(new RemoteOptions
        {
            HostName = listen.Host.Trim('[', ']'),
            Port = listen.Port,
            PublicHostName = self.Host,
            PublicPort = self.Port,
            MaxFrameSize = FrameBytes,
        });
        akka.WithClustering(new() { SplitBrainResolver = new KeepMajorityOption() });
        akka.AddHocon(ClusterSingleton.DefaultConfig(), HoconAddMode.Append);
        akka.AddHocon(Hocon(node.Setup, node.Logger.IsEnabled(LogLevel.Debug)), HoconAddMode.Prepend);
        if (node.Setup.Credentials is not { } credentials)
            return;
        var complaints = new Complaints(node);
        akka.AddSetup(new DotNettySslSetup(credentials.Certificate, false, true, (presented, _, _, _, _) =>
        {
            var objection = credentials.Objection(presented);
            complaints.Tell(objection);
            return objection is null;
        }));
    }

    private static string Hocon(ClusterSetup setup, bool logs)
    {
        static string Ms(TimeSpan time) => FormattableString.Invariant($"{(long)time.TotalMilliseconds}ms");

        var (lease, beat) = (setup.Lease, setup.Beat);
        return $$"""
            akka {
              loggers = []
              loglevel = {{(logs ? "INFO" : "OFF")}}
              stdout-loglevel = OFF
              log-dead-letters = off
              scheduler.tick-duration = 20ms
              coordinated-shutdown {
                exit-clr = off
                run-by-clr-shutdown-hook = off
                run-by-actor-system-terminate = off
                phases.before-service-unbind.timeout = 24d
              }
              actor {
                serializers {
                  multidrop = "{{typeof(NodeSerializer).AssemblyQualifiedName}}"
                  json = "{{typeof(NoJsonSerializer).AssemblyQualifiedName}}"
                  daemon-create = "{{typeof(NoDeploymentSerializer).AssemblyQualifiedName}}"
                }
                serialization-bindings {
                  "Multidrop.Cluster.NodeMessage, Multidrop.Cluster" = multidrop
                }
              }
              remote {
                retry-gate-closed-for = {{Ms(2 * beat)}}
                handshake-timeout = {{Ms(lease)}}
                dot-netty.tcp {
                  enable-ssl = {{(setup.Credentials is null ? "off" : "on")}}
                  connection-timeout = {{Ms(lease)}}

                  # On Linux this would let a second process listen on the same port, and so be the same node.
                  tcp-reuse-addr = off
                }
                transport-failure-detector {
                  heartbeat-interval = {{Ms(4 * beat)}}
                  acceptable-heartbeat-pause = {{Ms(2 * lease)}}
                }
              }
              cluster {
                allow-weakly-up-members = off
                periodic-tasks-initial-delay = {{Ms(beat)}}
                gossip-interval = {{Ms(beat)}}
                leader-actions-interval = {{Ms(beat)}}
                unreachable-nodes-reaper-interval = {{Ms(beat)}}
                failure-detector {
                  heartbeat-interval = {{Ms(2 * beat)}}
                  acceptable-heartbeat-pause = {{Ms(lease * 0.6)}}
                }
                split-brain-resolver.stable-after = {{Ms(lease)}}

                # The leases keep two owners apart, so a new planner need not wait for the old one to be gone.
                down-removal-margin = {{Ms(beat)}}
                singleton.hand-over-retry-interval = {{Ms(beat)}}
                singleton.min-number-of-hand-over-retries = 40
                singleton-proxy {
                  singleton-identification-interval = {{Ms(beat)}}
                  buffer-size = 0
                }
              }
            }
            """;
    }
}
