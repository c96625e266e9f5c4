package org.incnewton.spark;

import org.apache.spark.TaskContext;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.SparkPlugin;
import org.apache.spark.util.TaskCompletionListener;

/** Fails the first attempt at one partition in every stage, after it has done all its work. */
public final class FailingTasks implements SparkPlugin {
  /** The local property that names the partition. */
  static final String PARTITION = "incnewton.test.failingPartition";

  @Override
  public DriverPlugin driverPlugin() {
    return null;
  }

  @Override
  public ExecutorPlugin executorPlugin() {
    return new ExecutorPlugin() {
      @Override
      public void onTaskStart() {
        TaskContext task = TaskContext.get();
        if (task.attemptNumber() == 0
            && Integer.toString(task.partitionId()).equals(task.getLocalProperty(PARTITION))) {
          task.addTaskCompletionListener(
              (TaskCompletionListener)
                  done -> {
                    throw new IllegalStateException("a failure for the test");
                  });
        }
      }
    };
  }
}
