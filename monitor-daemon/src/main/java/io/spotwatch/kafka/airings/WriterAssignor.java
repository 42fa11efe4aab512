package io.spotwatch.kafka.airings;

import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.ConsumerPartitionAssignor;
import org.apache.kafka.common.Cluster;
import org.apache.kafka.common.Configurable;
import org.apache.kafka.common.TopicPartition;

/**
 * Gives every partition to one member: a collector if there is one, and of those the one that has
 * them now.
 */
public final class WriterAssignor implements ConsumerPartitionAssignor, Configurable {
  static final String IS_COLLECTOR = "spotwatch.collector";

  private boolean isCollector;
  private boolean isWriter;

  @Override
  public void configure(Map<String, ?> properties) {
    isCollector = Boolean.TRUE.equals(properties.get(IS_COLLECTOR));
  }

  @Override
  public ByteBuffer subscriptionUserData(Set<String> topics) {
    return ByteBuffer.wrap(new byte[] {(byte) ((isCollector ? 2 : 0) + (isWriter ? 1 : 0))});
  }

  @Override
  public GroupAssignment assign(Cluster cluster, GroupSubscription group) {
    Map<String, Subscription> members = new TreeMap<>(group.groupSubscription());
    Map.Entry<String, Subscription> writer =
        Collections.max(
            members.entrySet(), Comparator.comparing(member -> member.getValue().userData()));
    List<TopicPartition> all =
        writer.getValue().topics().stream()
            .flatMap(topic -> cluster.partitionsForTopic(topic).stream())
            .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
            .toList();
    return new GroupAssignment(
        members.keySet().stream()
            .collect(
                Collectors.toMap(
                    id -> id, id -> new Assignment(id.equals(writer.getKey()) ? all : List.of()))));
  }

  @Override
  public void onAssignment(Assignment assignment, ConsumerGroupMetadata metadata) {
    isWriter = !assignment.partitions().isEmpty();
  }

  @Override
  public String name() {
    return "spotwatch-writer";
  }
}
