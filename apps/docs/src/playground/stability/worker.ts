import { serve } from '../../compute/serve';
import { judgeStability } from './task';

serve(judgeStability);
