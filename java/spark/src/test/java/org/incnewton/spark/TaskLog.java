package org.incnewton.spark;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.scheduler.TaskInfo;

/** The tasks that end while it is open, as Spark's scheduler saw them. */
final class TaskLog extends SparkListener implements AutoCloseable {
  private final SparkContext context = TestCluster.spark().sparkContext();
  private final List<TaskInfo> tasks = new CopyOnWriteArrayList<>();

  TaskLog() throws TimeoutException {
    context.listenerBus().waitUntilEmpty();
    context.addSparkListener(this);
  }

  @Override
  public void onTaskEnd(SparkListenerTaskEnd end) {
    tasks.add(end.taskInfo());
  }

  List<TaskInfo> tasks() throws TimeoutException {
    context.listenerBus().waitUntilEmpty();
    return tasks;
  }

  @Override
  public void close() {
    context.removeSparkListener(this);
  }
}
